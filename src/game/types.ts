import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Components, Entity, Quaternion, Vector3 } from '../protocol/entity.js';

/** Plain JSON: no `undefined`, `NaN`, `Map`, `Date` or class instance, at any depth. */
export type Data = Record<string, unknown>;

/** The state or the player data of a game that has not described it: any field, of any type. */
// biome-ignore lint/suspicious/noExplicitAny: with `unknown`, `player.data.coins + 1` would not compile.
export type Untyped = Record<string, any>;

/** A last parameter, which may be left out if it may be undefined. */
export type Argument<Value> = undefined extends Value ? [input?: Value] : [input: Value];

export interface Player<PlayerData = Untyped, Events = Data> {
  /** The account's id. */
  readonly id: number;
  readonly name: string;
  /** Saved with the account, and carried from channel to channel. */
  data: PlayerData;
  /** What its client has registered and placed, and what was spawned for it. */
  readonly entities: readonly Entity[];
  /** Sends an event to this player. A classic client receives no events. */
  send<Name extends keyof Events & string>(name: Name, data: Events[Name]): void;
  /** Ends the player's session after this tick. */
  kick(message?: string): void;
  /** Moves the player to another channel after this tick, or else calls `onMoveFailed`. */
  moveTo(channel: string): void;
}

/** A client that speaks in packets. It has no account, data or entities, and gets no snapshots. */
export interface Guest {
  /** Negative, so never a player's. It lasts as long as the connection. */
  readonly id: number;
  /** `uninetworking`, `unity-transport`, or what a transport of your own calls itself. */
  readonly protocol: string;
  /** Sends a packet once this tick is committed. `id` is an int16, and 0 by default. */
  sendPacket(bytes: Uint8Array, id?: number): void;
  /** Closes its connection after what was sent. No further packet of its runs. */
  close(): void;
}

/** A change to an entity. What is left out stays as it is. */
export interface EntityChange {
  readonly kind?: string;
  readonly position?: Vector3;
  readonly rotation?: Quaternion;
  /** Properties to set, by component. `null` removes a component. */
  readonly components?: Readonly<Record<string, Components[string] | null>>;
  /** Shows the entity to every player, whatever VIEW_RADIUS says. */
  readonly visibleToAll?: boolean;
}

export interface Spawn extends EntityChange {
  /** Makes it this player's avatar: the player sees from it, it is not saved, and it leaves too. */
  readonly player?: { readonly id: number };
}

export type Log = Readonly<
  Record<'debug' | 'info' | 'warn' | 'error', (message: string, fields?: Data) => void>
>;

/** `Events` holds each event's data by name, and `Tasks` each task's input. */
export interface Channel<State = Untyped, PlayerData = Untyped, Events = Data, Tasks = Data> {
  readonly id: string;
  /** The server's tick. It rises through every restart, so deadlines can be kept in ticks. */
  readonly tick: number;
  /** The length of a tick, in milliseconds. */
  readonly timeStep: number;
  /** Saved with the channel. */
  state: State;
  /** In order of arrival, including those who have dropped out and may yet resume. */
  readonly players: readonly Player<PlayerData, Events>[];
  /** In order of arrival. */
  readonly guests: readonly Guest[];
  /** The server's and the clients'. */
  readonly entities: readonly Entity[];
  readonly log: Log;
  player(id: number): Player<PlayerData, Events> | undefined;
  guest(id: number): Guest | undefined;
  entity(id: string): Entity | undefined;
  /** Sends an event to every player in the channel. */
  broadcast<Name extends keyof Events & string>(name: Name, data: Events[Name]): void;
  /** Sends a packet to every guest in the channel. */
  broadcastPacket(bytes: Uint8Array, id?: number): void;
  /** Creates an entity that the server owns. */
  spawn(entity: Spawn): Entity;
  /** Moves or otherwise changes an entity. If a client owns it, that client is corrected. */
  update(id: string, change: EntityChange): Entity;
  /** Removes an entity that the server owns. */
  remove(id: string): void;
  /** Starts one of the game's `tasks` once this tick is committed. `input` is plain JSON. */
  startTask<Name extends keyof Tasks & string>(name: Name, ...input: Argument<Tasks[Name]>): void;
  /** Ends a handler, `onJoin` or `onUpdate` with an error code. Earlier changes are kept. */
  refuse(code: string): never;
}

export interface MessageDefinition<
  State = Data,
  PlayerData = Data,
  Events = Data,
  Input = unknown,
  Tasks = Data,
> {
  /** Any synchronous Standard Schema validator. Without one, the handler gets the parsed JSON. */
  readonly input?: StandardSchemaV1<unknown, Input>;
  /** For this many ms afterwards, the player's next message with a cooldown waits its turn. */
  readonly cooldown?: number;
  /** Answers only once the effect is in the database. */
  readonly durable?: boolean;
  /** `false` leaves the message unanswered, unless it is sent with a `ref`. */
  readonly reply?: boolean;
  handle(
    channel: Channel<State, PlayerData, Events, Tasks>,
    player: Player<PlayerData, Events>,
    input: Input,
  ): unknown;
}

export type TaskOutcome<Value = unknown> =
  | { readonly ok: true; readonly value: Value }
  | { readonly ok: false; readonly code: 'failed' | 'timeout' | 'interrupted'; message: string };

/** Slow work, such as an HTTP call or a query. */
export interface TaskDefinition<
  State = Data,
  PlayerData = Data,
  Events = Data,
  Input = unknown,
  Value = unknown,
  Tasks = Data,
> {
  /** Runs outside the tick, at most once. It must not touch the channel. */
  run(input: Input, signal: AbortSignal): Value | Promise<Value>;
  /** Runs inside a later tick, exactly once. */
  done?(
    channel: Channel<State, PlayerData, Events, Tasks>,
    outcome: TaskOutcome<Value>,
    input: Input,
  ): void;
}

export interface Hooks<State = Data, PlayerData = Data, Events = Data, Tasks = Data> {
  /** Runs once in a channel's life, before anything else, and not again after a restart. */
  onCreate?(channel: Channel<State, PlayerData, Events, Tasks>): void;
  onJoin?(
    channel: Channel<State, PlayerData, Events, Tasks>,
    player: Player<PlayerData, Events>,
  ): void;
  onLeave?(
    channel: Channel<State, PlayerData, Events, Tasks>,
    player: Player<PlayerData, Events>,
  ): void;
  /** Runs every tick, after that tick's updates and messages. */
  onTick?(channel: Channel<State, PlayerData, Events, Tasks>): void;
  /** `entity` is what a client claims, `channel.entity(entity.id)` what stands. `false` refuses. */
  onUpdate?(
    channel: Channel<State, PlayerData, Events, Tasks>,
    player: Player<PlayerData, Events>,
    entity: Entity,
  ): unknown;
  /** `player.moveTo` did not work out, and the player is still here. */
  onMoveFailed?(
    channel: Channel<State, PlayerData, Events, Tasks>,
    player: Player<PlayerData, Events>,
    code: string,
  ): void;
  onGuestJoin?(channel: Channel<State, PlayerData, Events, Tasks>, guest: Guest): void;
  onGuestLeave?(channel: Channel<State, PlayerData, Events, Tasks>, guest: Guest): void;
  /** A guest has sent a packet. `id` is UniNetworking's message id, and 0 for Unity Transport. */
  onPacket?(
    channel: Channel<State, PlayerData, Events, Tasks>,
    guest: Guest,
    bytes: Uint8Array,
    id: number,
  ): void;
}

/** A game module's default export, as the server runs it. */
export interface Game extends Hooks {
  /** The state of a new channel. Fields that a saved state has never had are taken from here. */
  readonly state?: () => Data;
  /** Initial values for the fields that a player's data lacks. */
  readonly playerData?: () => Data;
  /** Describes the events, for the types of `send`, `broadcast` and the client. */
  readonly events?: Readonly<Record<string, StandardSchemaV1>>;
  readonly messages?: Readonly<Record<string, MessageDefinition>>;
  readonly tasks?: Readonly<Record<string, TaskDefinition>>;
}
