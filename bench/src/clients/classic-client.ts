import type { Pose } from '../load/walker.js';
import { type Entity, type Envelope, fromUtf8, parseEntity, UPDATE } from '../protocol.js';
import { Arrivals } from './arrivals.js';
import type { Client, Watcher } from './client.js';
import { credentials, type TcpConnection } from './tcp-connection.js';

const LINE_FEED = 10;
const HOLE = '@';

/** A player that speaks as UElixir's client does. */
export class ClassicClient implements Client {
  readonly channel = '1';
  readonly missedTicks = 0;
  readonly snapshots = new Arrivals();
  /** An update, cut where its seven numbers go: three layers of JSON are too slow to write anew. */
  readonly #template: string[];

  private constructor(
    private readonly connection: TcpConnection,
    readonly id: string,
  ) {
    const properties = [
      { name: 'Position', value: `{"x":${HOLE},"y":${HOLE},"z":${HOLE}}` },
      { name: 'Rotation', value: `{"x":${HOLE},"y":${HOLE},"z":${HOLE},"w":${HOLE}}` },
    ];
    const component_states = [{ name: 'NetworkTransform', properties }];
    const arg = JSON.stringify({ entity_id: id, component_states });
    this.#template = `${JSON.stringify({ id: -1, request: UPDATE, arg })}\r\n`.split(HOLE);
  }

  static async join(connection: TcpConnection, name: string): Promise<Client> {
    await connection.request('authenticate', credentials(name));
    const { args: id } = await connection.request('register_entity');
    if (!id) throw new Error(`${name} was given no entity`);
    return new ClassicClient(connection, id);
  }

  get bytesRead(): number {
    return this.connection.socket.bytesRead;
  }

  send({ position: p, rotation: r }: Pose): void {
    const numbers = [p.x, p.y, p.z, r.x, r.y, r.z, r.w].map(asUnityWrites);
    this.connection.socket.write(String.raw({ raw: this.#template }, ...numbers), 'latin1');
  }

  begin(watcher: Watcher | undefined): void {
    if (!watcher) {
      // From here on, every line is a snapshot.
      this.connection.onBytes = (bytes) => {
        let at = bytes.indexOf(LINE_FEED);
        for (; at >= 0; at = bytes.indexOf(LINE_FEED, at + 1)) this.snapshots.add();
      };
      return;
    }
    this.connection.onSnapshot = (line) => {
      this.snapshots.add();
      const { args }: Envelope = JSON.parse(fromUtf8(line));
      watcher(args ? args.split('\n').map(readEntity) : []);
    };
  }

  close(): void {
    this.connection.close();
  }
}

/** About as many digits as a float has. */
function asUnityWrites(value: number): string {
  return value === 0 ? '0.0' : String(Math.round(value * 1e6) / 1e6);
}

function readEntity(line: string): Entity {
  const entity = parseEntity(line);
  if ('problem' in entity) throw new Error(`A snapshot holds a bad entity: ${line}`);
  return entity;
}
