import type { Pose } from '../load/walker.js';
import {
  applyRecords,
  ByteReader,
  type Entity,
  FRAME,
  NO_COMPONENTS,
  updateFrame,
} from '../protocol.js';
import { Arrivals } from './arrivals.js';
import type { Client, Watcher } from './client.js';
import type { TcpConnection } from './tcp-connection.js';

/** A Tickwarden player on the binary encoding. */
export class BinaryClient implements Client {
  readonly snapshots = new Arrivals();
  missedTicks = 0;
  #lastTick: number | undefined;

  constructor(
    protected readonly connection: TcpConnection,
    readonly id: string,
    readonly channel: string,
  ) {}

  static async join(connection: TcpConnection, name: string): Promise<Client> {
    const { session } = await connection.logInBinary(name);
    const { args: id } = await connection.request('register_entity');
    if (!session || !id) throw new Error(`${name} was given no session or no entity`);
    return new BinaryClient(connection, id, session.channel);
  }

  get bytesRead(): number {
    return this.connection.socket.bytesRead;
  }

  send({ position, rotation }: Pose): void {
    const entity = { id: this.id, kind: '', position, rotation, components: NO_COMPONENTS };
    this.connection.socket.write(updateFrame([entity], 'binary'));
  }

  /** An entity is listed only after its first update, so the snapshots until now were empty. */
  begin(watcher: Watcher | undefined): void {
    const entities = new Map<number, Entity>();
    this.connection.onSnapshot = (frame) => {
      const bytes = new ByteReader(frame, 1);
      const tick = bytes.varint();
      this.missedTicks += tick - (this.#lastTick ?? tick - 1) - 1;
      this.#lastTick = tick;
      this.snapshots.add();
      if (!watcher) return;
      if (frame[0] === FRAME.full) entities.clear();
      applyRecords(bytes, entities);
      watcher(entities.values());
    };
  }

  close(): void {
    this.connection.close();
  }
}
