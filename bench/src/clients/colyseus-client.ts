import { Socket } from 'node:net';
import type { Room } from '@colyseus/sdk';
import { HOST, ROOM_SIZE } from '../constants.js';
import type { Pose } from '../load/walker.js';
import { MOVE, MOVE_BYTES, ROOM, type State } from '../servers/colyseus-state.js';
import { Arrivals } from './arrivals.js';
import type { Client, Fail, Sighting, Watcher } from './client.js';

/** Fills rooms one after another, through Colyseus's own SDK. */
export async function joinColyseus(port: number, count: number, fail: Fail): Promise<Client[]> {
  // Without Node's own WebSocket the SDK takes `ws`, which is lighter and has a socket to count at.
  Reflect.deleteProperty(globalThis, 'WebSocket');
  const sdk = new (await import('@colyseus/sdk')).Client(`ws://${HOST}:${port}`);
  const clients: Client[] = [];
  while (clients.length < count) {
    const first = await sdk.create<State>(ROOM);
    const length = Math.min(ROOM_SIZE, count - clients.length) - 1;
    const others = Array.from({ length }, () => sdk.joinById<State>(first.roomId));
    for (const room of [first, ...(await Promise.all(others))]) {
      clients.push(new ColyseusClient(room, fail));
    }
  }
  return clients;
}

class ColyseusClient implements Client {
  readonly id: string;
  readonly channel: string;
  readonly missedTicks = 0;
  readonly snapshots = new Arrivals();
  readonly #socket: Socket;
  readonly #move = new Float32Array(MOVE_BYTES / 4);
  readonly #moveBytes = new Uint8Array(this.#move.buffer);

  constructor(
    private readonly room: Room<unknown, State>,
    fail: Fail,
  ) {
    this.id = room.sessionId;
    this.channel = room.roomId;
    const socket: unknown = Reflect.get(room.connection.transport, 'ws')?._socket;
    if (!(socket instanceof Socket)) throw new Error("The Colyseus SDK's socket cannot be found");
    this.#socket = socket;
    room.connection.events.onclose = () => fail(new Error('The server dropped a client'));
    room.onError((code, message) => fail(new Error(`Colyseus said ${code}: ${message}`)));
  }

  get bytesRead(): number {
    return this.#socket.bytesRead;
  }

  send({ position: p, rotation: r }: Pose): void {
    this.#move.set([p.x, p.y, p.z, r.x, r.y, r.z, r.w]);
    this.room.sendBytes(MOVE, this.#moveBytes);
  }

  /** Patches are not acknowledged, so the server cannot tell who decodes them. */
  begin(watcher: Watcher | undefined): void {
    if (!watcher) {
      this.room.connection.events.onmessage = () => this.snapshots.add();
      return;
    }
    this.room.onStateChange((state) => {
      this.snapshots.add();
      watcher(sightings(state));
    });
  }

  close(): void {
    this.room.connection.events.onclose = () => {};
    this.#socket.destroy();
  }
}

function* sightings(state: State): Iterable<Sighting> {
  for (const [id, { x, y, z, qx, qy, qz, qw }] of state.players) {
    yield { id, position: { x, y, z }, rotation: { x: qx, y: qy, z: qz, w: qw } };
  }
}
