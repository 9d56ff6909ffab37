import { lookUp, USE_A_TASK } from '../game/check.js';
import { GAME_LIMITS } from '../game/limits.js';
import { toPlainJson } from '../game/plain-json.js';
import type { Channel, Game, Log, Player } from '../game/types.js';
import { formatEntity } from '../protocol/entity-json.js';
import { frozen, remove, spawn, update } from './game-entities.js';
import { type Referee, Refused, type Surroundings } from './referee.js';
import type { Member, Slot, World } from './world.js';

const MAX_KICK_MESSAGE = 1024;

/** A game, with the `channel` and `player` objects that its code is handed. */
export class GameApi {
  readonly channel: Channel;
  /** That of the tick in progress, or of the last one. */
  referee: Referee | undefined;
  readonly #players = new WeakMap<Member, Player>();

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
        return Array.from(world.members.values(), (member) => api.player(member));
      },
      get entities() {
        return Array.from(world.slots.values(), (slot) => frozen(slot.entity));
      },
      player: (id) => {
        const member = world.members.get(id);
        return member && this.player(member);
      },
      entity: (id) => {
        const slot = world.slots.get(id);
        return slot && frozen(slot.entity);
      },
      broadcast: (name, data) => this.#send(undefined, name, data),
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

  /** Tells a client where its own entity really is. */
  correct({ player, entity }: Slot): void {
    this.referee?.emit({ type: 'correction', player, json: formatEntity(entity) });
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

  #send(player: number | undefined, name: string, data: unknown): void {
    const json = toPayload({ name: String(name), data: data ?? null }, `The event ${name}`);
    this.#inTick().emit(player ? { type: 'event', player, json } : { type: 'broadcast', json });
  }

  #startTask(name: string, input: unknown): void {
    const referee = this.#inTick();
    const { world } = this;
    if (!lookUp(this.game.tasks, name)) throw new Error(`The game has no task "${name}"`);
    if (world.tasks.size >= GAME_LIMITS.runningTasks) throw new Refused('server_busy');
    const task = {
      id: ++world.lastTaskId,
      name,
      input: toPlainJson(input ?? null, 'input', GAME_LIMITS.payloadBytes),
      player: referee.running?.player ?? 0,
    };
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

/** A value for a client, as JSON. */
export function toPayload(value: unknown, what: string): string {
  const json = JSON.stringify(value) ?? 'null';
  if (Buffer.byteLength(json) <= GAME_LIMITS.payloadBytes) return json;
  throw new RangeError(`${what} is larger than ${GAME_LIMITS.payloadBytes} bytes`);
}
