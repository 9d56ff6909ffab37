import type { EventData, EventName, InputArguments, MessageName, Result } from '../game/infer.js';
import type { Game } from '../game/types.js';
import type { Entity } from '../protocol/entity.js';
import { updateFrame } from '../protocol/update.js';
import { checkMessageName, checkString } from './checks.js';
import { Emitter } from './emitter.js';
import type { EntityFields } from './entity-fields.js';
import { ClientError } from './error.js';
import { Link } from './link.js';
import { OwnEntities, type OwnEntity } from './own-entities.js';
import { Session } from './session.js';
import type { ClientTransport } from './transport.js';
import type {
  ChannelListing,
  ClientEvents,
  ClientOptions,
  ClientStats,
  ConnectionState,
  CurrentChannel,
  User,
} from './types.js';

/** One player's connection to a server. `G` is `typeof game`, and types its messages and events. */
export class Client<G = Game> {
  readonly #events = new Emitter<ClientEvents>((error, name) => {
    if (name === 'error') console.error(error);
    else this.#report(error);
  });
  readonly #gameEvents = new Emitter<Record<string, [unknown]>>((error) => this.#report(error));
  readonly #meter = { ping: 0, bytesIn: 0, bytesOut: 0 };
  readonly #link: Link;
  readonly #own: OwnEntities;
  readonly #session: Session;

  static async connect<G>(transport: ClientTransport, options: ClientOptions): Promise<Client<G>> {
    const client = new Client<G>(transport, options);
    await client.#link.open();
    return client;
  }

  private constructor(transport: ClientTransport, options: ClientOptions) {
    const { encoding = 'binary', timeout = 20_000, reconnectFor, interpolationDelay = 2 } = options;
    this.#own = new OwnEntities({
      timeStep: () => this.timeStep,
      send: (entities) => this.#sendUpdate(updateFrame(entities, encoding)),
    });
    this.#session = new Session(interpolationDelay, {
      events: this.#events,
      gameEvents: this.#gameEvents,
      own: this.#own,
      timeStep: () => this.timeStep,
      resumed: () => this.#link.resumed(),
      report: (error) => this.#report(error),
    });
    this.#link = new Link(
      { transport, encoding, timeout, reconnectFor, meter: this.#meter },
      {
        envelope: (envelope) => this.#session.receive(envelope),
        frame: (frame) => this.#session.receiveFrame(frame),
        resumption: () => this.#session.resumption,
        stateChanged: (state, why) => {
          if (state === 'closed') this.#own.stop();
          this.#events.emit('state', state, why);
        },
      },
    );
  }

  get state(): ConnectionState {
    return this.#link.state;
  }

  /** Who has logged in. */
  get user(): User | undefined {
    return this.#session.user;
  }

  get channel(): CurrentChannel | undefined {
    return this.#session.channel;
  }

  /** The length of the server's tick, in ms. */
  get timeStep(): number {
    return this.#link.greeting.time_step;
  }

  /** All that the player sees, its own entities too, by id, as of the last snapshot. */
  get entities(): ReadonlyMap<string, Entity> {
    return this.#session.entities;
  }

  get stats(): ClientStats {
    return { tick: this.#session.tick, ...this.#meter };
  }

  /** Creates an account, and returns its id. It does not log in. */
  async register(name: string, password: string): Promise<number> {
    return Number(await this.#ask('register_user', credentials(name, password)));
  }

  /** Logs in and enters a channel. Subscribe first, or miss what the game sends in `onJoin`. */
  async logIn(name: string, password: string): Promise<User> {
    await this.#ask('authenticate', credentials(name, password));
    return this.#session.user as User;
  }

  /** Leaves the game once earlier messages have run, and closes the client. It never fails. */
  async logOut(): Promise<void> {
    // If the server cannot be told, the session ends with its grace.
    await this.#ask('logout').catch(() => {});
    this.#link.close({ reason: 'logout', retryable: false });
  }

  /** Drops the connection for good. To the server, the player is away until its grace ends. */
  close(): void {
    this.#link.close({ reason: 'closed', retryable: false });
  }

  async listChannels(): Promise<ChannelListing[]> {
    return JSON.parse(await this.#ask('list_channels'));
  }

  async joinChannel(id: string): Promise<void> {
    checkString("A channel's id", id);
    await this.#ask('join_channel', id);
  }

  /** Sends one of the game's messages, and resolves with what its handler returned. */
  async call<Name extends MessageName<G>>(
    name: Name,
    ...[input]: InputArguments<G, Name>
  ): Promise<Result<G, Name>> {
    checkMessageName(name);
    return JSON.parse(await this.#ask(name, JSON.stringify(input)));
  }

  /** Like `call`, but waits for nothing. Returns false, and drops it, while not connected. */
  send<Name extends MessageName<G>>(name: Name, ...[input]: InputArguments<G, Name>): boolean {
    checkMessageName(name);
    if (this.state !== 'connected') return false;
    this.#own.flush();
    this.#link.wire.tell(name, JSON.stringify(input) ?? null);
    return true;
  }

  /** Listens to one of the game's events. Returns a function that unsubscribes. */
  subscribe<Name extends EventName<G>>(
    name: Name,
    listener: (data: EventData<G, Name>) => unknown,
  ): () => void {
    return this.#gameEvents.on(name, listener);
  }

  unsubscribe<Name extends EventName<G>>(
    name: Name,
    listener: (data: EventData<G, Name>) => unknown,
  ): void {
    this.#gameEvents.off(name, listener);
  }

  /** Listens to the client itself. Returns a function that stops it. */
  on<Name extends keyof ClientEvents>(
    name: Name,
    listener: (...args: ClientEvents[Name]) => unknown,
  ): () => void {
    return this.#events.on(name, listener);
  }

  off<Name extends keyof ClientEvents>(
    name: Name,
    listener: (...args: ClientEvents[Name]) => unknown,
  ): void {
    this.#events.off(name, listener);
  }

  /** Creates an entity that this client controls. It follows the player from channel to channel. */
  spawn(fields: EntityFields = {}): Promise<OwnEntity> {
    return this.#own.spawn(fields, () => this.#ask('register_entity'));
  }

  /** Sends the changes to your own entities now, where they would wait for their tick. */
  flush(): void {
    this.#own.flush();
  }

  /** An entity as it should be drawn at `now`, a time from `performance.now()`. */
  interpolated(id: string, now: number = performance.now()): Entity | undefined {
    return this.#session.interpolated(id, now);
  }

  /** An unsent update goes first, so that a handler finds the player where the player acted. */
  async #ask(name: string, arg: string | null = null): Promise<string> {
    this.#own.flush();
    return (await this.#link.wire.request(name, arg)).args ?? 'null';
  }

  #sendUpdate(frame: Uint8Array): void {
    if (this.state !== 'connected') return;
    try {
      this.#link.wire.write(frame);
    } catch (error) {
      if (error instanceof ClientError) this.#events.emit('updateRefused', error.code, undefined);
      else this.#report(error);
    }
  }

  #report(error: unknown): void {
    if (this.#events.has('error')) this.#events.emit('error', error);
    else console.error(error);
  }
}

function credentials(name: string, password: string): string {
  checkString('The name', name);
  checkString('The password', password);
  return JSON.stringify({ user_name: name, password });
}
