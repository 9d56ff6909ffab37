import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { Channel } from '#src/channel/channel';
import { Inbox } from '#src/channel/inbox';
import { parseEntity } from '#src/protocol/entity-json';
import { LENGTH_BYTES } from '#src/protocol/frames';
import { updateFrame } from '#src/protocol/update';
import { byId, SnapshotReader } from './reader.js';

export const at = (x: number, z = 0, y = 0) => ({ x, y, z });
export const BLANK = { kind: '', position: undefined, rotation: undefined, components: {} };

/** A real `Channel` with no thread and no sockets, and a reader for each of its players. */
export class Table {
  now = 0;
  /** The server's entities after the last tick, sorted by id. */
  truth = [];
  /** By id: `{ encoding, reader, own, seen, frame }`. */
  readonly players = new Map();
  readonly #inbox = new Inbox();
  readonly #acts = [];
  #journal = [];
  #channel;

  constructor(private readonly viewRadius = 0) {
    this.#open({ type: 'saved', world: null });
  }

  join(player: number, encoding = 'binary') {
    this.#inbox.push({ type: 'join', player, name: `p${player}`, data: '{}', luggage: undefined });
    this.players.set(player, { own: new Map() });
    this.watch(player, encoding);
    return this.players.get(player);
  }

  leave(player: number) {
    this.#inbox.push({ type: 'leave', player });
    this.players.delete(player);
  }

  /** As a resume does: a new connection, or none. */
  watch(player: number, encoding: string | undefined) {
    this.#inbox.push({ type: 'watch', player, encoding });
    Object.assign(this.players.get(player), { encoding, reader: new SnapshotReader() });
  }

  /** Sets one of a client's entities, or with no fields removes it. */
  place(player: number, name: unknown, fields?: object) {
    const { own, encoding = 'json' } = this.players.get(player);
    const id = own.get(name)?.id ?? randomUUID();
    if (!own.has(name)) this.#inbox.push({ type: 'register', player, ticket: 1, entity: id });
    own.set(name, fields ? { ...BLANK, ...own.get(name), ...fields, id } : { id });
    const frame = updateFrame(
      [...own.values()].filter((entity) => 'kind' in entity),
      encoding,
    );
    this.#inbox.update(player, frame.subarray(encoding === 'json' ? 0 : LENGTH_BYTES));
    return id;
  }

  /** Has the game do something in the next tick. */
  act(action: (channel) => unknown) {
    this.#acts.push(action);
  }

  /** Runs a tick in which the game does something, and returns its result. */
  run(action: (channel) => unknown) {
    let result: unknown;
    this.act((channel) => {
      result = action(channel);
    });
    this.tick();
    return result;
  }

  /** As a crash does: a new incarnation, from the commits alone. */
  restore() {
    if (this.#journal.length > 0) this.#open({ type: 'journal', journal: this.#journal });
  }

  tick(ticks = 1) {
    this.now += ticks;
    const { checkpoint, snapshots, outputs } = this.#channel.step({
      tick: this.now,
      batch: this.#inbox.take(),
      tasks: new Map(),
      skip: [],
    });
    assert.ok(!outputs.some(({ type }) => type === 'update_refused'), 'An update was refused');
    if (checkpoint?.base) this.#journal = [];
    if (checkpoint) this.#journal.push(checkpoint);

    const { bytes, routes } = snapshots;
    const watchers = [...this.players.values()].filter(({ encoding }) => encoding);
    assert.equal(routes.length, 3 * watchers.length);
    for (let i = 0; i < routes.length; i += 3) {
      this.#deliver(this.players.get(routes[i]), bytes.subarray(routes[i + 1], routes[i + 2]));
    }
    return snapshots;
  }

  #deliver(player, frame: Uint8Array) {
    player.frame = frame;
    if (player.encoding === 'binary') {
      player.reader.read(frame);
      assert.equal(player.reader.timeStamp, this.now);
      player.seen = player.reader.entities;
    } else {
      const { args, time_stamp } = JSON.parse(Buffer.from(frame).toString());
      assert.equal(time_stamp, this.now);
      player.seen = byId(args === '' ? [] : args.split('\n').map(parseEntity));
    }
  }

  #open(origin: object) {
    const onTick = (channel) => {
      for (const action of this.#acts.splice(0)) action(channel);
      this.truth = byId(channel.entities);
    };
    this.#channel = new Channel({
      id: '1',
      game: { onTick },
      origin,
      paused: false,
      settings: { timeStep: 100, viewRadius: this.viewRadius },
      surroundings: { tenant: 1, observe: (_, code) => code(), outOfTime: () => false, log() {} },
    });
  }
}

/** Fails unless `seen` is `actual`, to within 1 cm and half a degree. */
export function assertClose(seen, actual) {
  assert.ok(actual, `${seen.id} is not in the world`);
  const outline = ({ id, kind, position, rotation, components }) => [
    [id, kind, !position, !rotation],
    components,
  ];
  assert.deepEqual(outline(seen), outline(actual));
  if (actual.position) {
    const [a, b] = [seen.position, actual.position];
    const error = Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z);
    assert.ok(error < 0.01, `${error} m off`);
  }
  if (actual.rotation) {
    const [a, b] = [unit(seen.rotation), unit(actual.rotation)];
    const chord = Math.hypot(...a.map((part, i) => part - b[i]));
    const degrees = (4 * Math.asin(chord / 2) * 180) / Math.PI;
    assert.ok(degrees < 0.5, `${degrees}° off`);
  }
}

function unit({ x, y, z, w }) {
  const length = Math.hypot(x, y, z, w) || 1;
  return [x, y, z, w].map((part) => part / length);
}
