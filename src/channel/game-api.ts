import { lookUp, USE_A_TASK } from '../game/check.js';
import { GAME_LIMITS } from '../game/limits.js';
import { toPlainJson } from '../game/plain-json.js';
import type { Channel, Game, Guest, Log, Player } from '../game/types.js';
import { formatEntity } from '../protocol/entity-json.js';
import { nestsDeeper } from '../protocol/json.js';
import { MAX_PACKET_BYTES, type Packet } from '../protocol/packet.js';
import { frozen, remove, spawn, update } from './game-entities.js';
import type { GuestNews } from './messages.js';
import { type Referee, Refused, type Surroundings } from './referee.js';
import type { GuestRecord, Member, Slot, World } from './world.js';

const MAX_KICK_MESSAGE = 1024;

/** A game, with the `channel`, `player` and `guest` objects that its code is handed. */
export class GameApi {
  readonly channel: Channel;
  /** That of the tick in progress, or of the last one. */
  referee: Referee | undefined;
  readonly #players = new WeakMap<Member, Player>();
  readonly #guests = new WeakMap<GuestRecord, Guest>();

  constructor(
    readonly game: Game,
    private readonly world: World,
    id: string,
    timeStep: number,
    surroundings: Surroundings,
  ) {
    const api = this;
    const logger =
      (level: keyof Log): Log[keyof Log] =>
      (message, fields) =>
        surroundings.log(level, String(message), fields);
    const players = listing(world, 'members', () =>
      Array.from(world.members.values(), (member) => this.player(member)),
    );
    const guests = listing(world, 'guests', () =>
      Array.from(world.guests.values(), (record) => this.guest(record)),
    );
    const entities = listing(world, 'slots', () =>
      Array.from(world.slots.values(), (slot) => frozen(slot.entity)),
    );
    this.channel = {
      id,
      timeStep,
      log: {
        debug: logger('debug'),
        info: logger('info'),
        warn: logger('warn'),
        error: logger('error'),
      },
      get tick() {
        return api.referee?.step.tick ?? 0;
      },
      get state() {
        return world.state.value;
      },
      set state(value) {
        world.state.value = value;
      },
      get players() {
        return players();
      },
      get guests() {
        return guests();
      },
      get entities() {
        return entities();
      },
      player: (id) => {
        const member = world.members.get(id);
        return member && this.player(member);
      },
      guest: (id) => {
        const record = world.guests.get(id);
        return record && this.guest(record);
      },
      entity: (id) => {
        const slot = world.slots.get(id);
        return slot && frozen(slot.entity);
      },
      broadcast: (name, data) => this.#send(undefined, name, data),
      broadcastPacket: (bytes, id) =>
        this.#inTick().emit({ type: 'broadcast_packet', packet: toPacket(bytes, id) }),
      spawn: (options) => frozen(spawn(this.#editable(), options).entity),
      update: (id, change) => {
        const slot = update(this.#editable(), id, change);
        if (slot.owner === 'client') this.correct(slot);
        return frozen(slot.entity);
      },
      remove: (id) => remove(this.#editable(), id),
      startTask: (name, input) => this.#startTask(name, input),
      refuse: (code) => {
        this.#inTick();
        throw new Refused(String(code));
      },
    };
  }

  player(member: Member): Player {
    const player = this.#players.get(member) ?? this.#createPlayer(member);
    this.#players.set(member, player);
    return player;
  }

  guest(record: GuestRecord): Guest {
    const guest = this.#guests.get(record) ?? this.#createGuest(record);
    this.#guests.set(record, guest);
    return guest;
  }

  /** Tells a client where its own entity really is. */
  correct({ player, entity }: Slot): void {
    this.referee?.emit({
      type: 'correction',
      player,
      entity: entity.id,
      json: formatEntity(entity),
    });
  }

  #createPlayer(member: Member): Player {
    const player = member.id;
    // A change that would never be saved could double whatever the tick has moved out of it.
    const data = (): Member['data'] => {
      if (this.world.members.get(player) === member || !this.referee?.running) return member.data;
      throw new Error(`${member.name} has left: keep a player's id, and use channel.player(id)`);
    };
    return {
      id: member.id,
      name: member.name,
      get data() {
        return data().value;
      },
      set data(value) {
        data().value = value;
      },
      get entities() {
        return member.slots.map((slot) => frozen(slot.entity));
      },
      send: (name, data) => this.#send(player, name, data),
      kick: (text) => {
        const message = text === undefined ? text : String(text).slice(0, MAX_KICK_MESSAGE);
        this.#inTick().emit({ type: 'kick', player, message });
      },
      moveTo: (channel) => this.#inTick().emit({ type: 'move', player, channel: String(channel) }),
    };
  }

  #createGuest({ id: guest, protocol }: GuestRecord): Guest {
    const emit = (news: GuestNews): void => this.#inTick().emit({ type: 'guest', guest, news });
    return {
      id: guest,
      protocol,
      sendPacket: (bytes, id) => emit({ type: 'packet', ...toPacket(bytes, id) }),
      close: () => {
        emit({ type: 'close' });
        this.#inTick().expelled.add(guest);
      },
    };
  }

  #send(player: number | undefined, name: string, data: unknown): void {
    const json = toPayload({ name: String(name), data: data ?? null }, `The event ${name}`);
    this.#inTick().emit(player ? { type: 'event', player, json } : { type: 'broadcast', json });
  }

  #startTask(name: string, input: unknown): void {
    const referee = this.#inTick();
    const { world } = this;
    if (!lookUp(this.game.tasks, name)) throw new Error(`The game has no task "${name}"`);
    const json = toPlainJson(input ?? null, 'input', GAME_LIMITS.payloadBytes);
    if (!hasRoomForTask(world, json)) throw new Refused('server_busy');
    const player = referee.running?.player ?? 0;
    const task = { id: ++world.lastTaskId, name, input: json, player };
    world.tasks.set(task.id, task);
    world.markSharedChanged();
    referee.emit({ type: 'task', task });
  }

  #editable(): World {
    this.#inTick();
    return this.world;
  }

  #inTick(): Referee {
    if (this.referee?.running) return this.referee;
    throw new Error(`The channel was used from a timer or a promise. ${USE_A_TASK}`);
  }
}

/** Games read these lists in inner loops, so all reads share one array until its table changes. */
function listing<Item>(
  { revisions }: World,
  table: keyof World['revisions'],
  list: () => Item[],
): () => readonly Item[] {
  let items: readonly Item[] = [];
  let listedAt: number | undefined;
  return () => {
    if (listedAt !== revisions[table]) items = Object.freeze(list());
    listedAt = revisions[table];
    return items;
  };
}

function hasRoomForTask({ tasks }: World, input: string): boolean {
  let characters = input.length;
  for (const task of tasks.values()) characters += task.input.length;
  return tasks.size < GAME_LIMITS.runningTasks && characters <= GAME_LIMITS.taskInputCharacters;
}

/** A value for a client, as JSON. */
export function toPayload(value: unknown, what: string): string {
  const json = JSON.stringify(value) ?? 'null';
  const { payloadBytes, payloadDepth } = GAME_LIMITS;
  if (Buffer.byteLength(json) > payloadBytes) {
    throw new RangeError(`${what} is larger than ${payloadBytes} bytes`);
  }
  if (nestsDeeper(json, payloadDepth)) {
    throw new RangeError(`${what} is more than ${payloadDepth} levels deep`);
  }
  return json;
}

/** A copy, since the game may use its buffer again before the tick is committed. */
function toPacket(bytes: Uint8Array, id = 0): Packet {
  if (!(bytes instanceof Uint8Array)) {
    throw new TypeError("A packet is a Uint8Array, such as a PacketWriter's bytes()");
  }
  if (bytes.length > MAX_PACKET_BYTES) {
    throw new RangeError(`The packet is larger than ${MAX_PACKET_BYTES} bytes`);
  }
  if (!Number.isInteger(id) || id < -32_768 || id > 32_767) {
    throw new RangeError(`A packet's id is a whole number from -32768 to 32767, not ${id}`);
  }
  return { bytes: new Uint8Array(bytes), id };
}
