import { randomUUID } from 'node:crypto';
import { type Actor, Failure, isFailure, unreachable } from '../actor/index.js';
import { AUTHENTICATION_TIMEOUT } from '../auth/messages.js';
import { CHANNEL_MOVING, type Errand, PATIENCE } from '../keeper/messages.js';
import type { ErrorCode } from '../protocol/codes.js';
import type { Encoding, SessionInfo } from '../protocol/envelope.js';
import { BUILT_IN_REQUESTS, PROTOCOL_VERSION, type Request } from '../protocol/envelope.js';
import { HEARTBEAT_TIMEOUT } from '../protocol/limits.js';
import { Refusal } from '../refusal.js';
import { readCredentials, readHello, readResume } from './arguments.js';
import { CONNECTION_LIMITS } from './limits.js';
import type { Replies, Reply } from './replies.js';
import type { ListenerContext, ListenerMessage, Seat } from './seat.js';
import type { Tether } from './tether.js';

type BuiltIn = (typeof BUILT_IN_REQUESTS)[number];

/** UElixir's client starts to wait for this reply only after writing, and can miss a quick one. */
const REGISTER_DELAY = 20;

/** These change what later requests mean, so each runs alone: after all before, before all after. */
const RUN_ALONE: readonly string[] = [
  'hello',
  'register_user',
  'authenticate',
  'resume',
  'logout',
  'join_channel',
] satisfies BuiltIn[];

/** The state of a connection, which its requests read and change. */
export interface Stage {
  readonly address: string;
  /** Undefined until it has logged in. */
  readonly tether: Tether | undefined;
  /** What `hello` chose, or undefined for a classic connection. */
  readonly encoding: Encoding | undefined;
  greet(encoding: Encoding): void;
  logOut(): void;
}

/** Carries out one connection's requests. */
export class Requests {
  /** The request that is running alone, and the channel whose seat would complete it. */
  #alone: { request: number; awaits: string | true | undefined } | undefined;
  #failedResumes = 0;

  constructor(
    private readonly self: Actor<ListenerMessage>,
    private readonly context: ListenerContext,
    private readonly stage: Stage,
    private readonly replies: Replies,
  ) {}

  /** Whether a request is running alone. */
  get busy(): boolean {
    return this.#alone !== undefined;
  }

  canStart({ name }: Request): boolean {
    const room = RUN_ALONE.includes(name) ? 1 : CONNECTION_LIMITS.unanswered;
    return !this.busy && this.replies.unanswered < room;
  }

  start({ name, arg, ref, wellFormed }: Request, overLimit: boolean): void {
    const request = this.replies.open(
      name,
      this.stage.encoding || name === 'hello' ? ref : undefined,
      this.stage.tether?.isSilent(name),
    );
    if (overLimit) {
      this.#refuse(request, 'rate_limited');
      return;
    }
    if (!wellFormed) {
      this.#refuse(request, 'bad_request');
      return;
    }
    const builtIn = BUILT_IN_REQUESTS.find((known) => known === name);
    try {
      if (builtIn) this.#run(request, builtIn, arg);
      else if (this.context.config.game) this.#sendErrand(request, { type: 'action', name, arg });
      else this.#refuse(request, 'unknown_request');
    } catch (error) {
      this.#fail(request, error);
    }
  }

  answer(request: number, reply: Reply): void {
    if (this.#alone?.request === request) this.#alone = undefined;
    if (this.replies.answer(request, reply) && !reply.ok)
      this.context.tally.refuse(reply.args ?? '');
  }

  /**
   * A request for a seat is answered by the seat itself, which arrives ahead of the channel's first
   * events and snapshot. Returns false if no request was waiting for this one.
   */
  onSeated({ channel, player }: Seat, session: SessionInfo | undefined): boolean {
    const { request = 0, awaits } = this.#alone ?? {};
    if (awaits !== true && awaits !== channel) return false;
    this.answer(request, { ok: true, args: awaits === true ? String(player) : channel, session });
    return true;
  }

  #run(request: number, name: BuiltIn, arg: string | null): void {
    const { stage } = this;
    // For a player who has a seat, the next one comes of a move, and answers no login.
    const firstSeat = stage.tether ? undefined : true;
    switch (name) {
      case 'echo':
      case 'ping':
        this.answer(request, { ok: true, args: arg });
        break;
      case 'hello':
        this.#hello(request, arg);
        break;
      case 'register_user':
        this.#runAlone(request, undefined, this.#register(arg));
        break;
      case 'authenticate':
        this.#runAlone(request, firstSeat, this.#authenticate(arg));
        break;
      case 'resume':
        this.#runAlone(request, firstSeat, this.#resume(arg));
        break;
      case 'logout':
        this.answer(request, { ok: true, args: null });
        stage.logOut();
        break;
      case 'register_entity':
        if (!stage.encoding) {
          const release = this.replies.hold(request);
          this.self.after(REGISTER_DELAY, () => this.#thenFlush(release));
        }
        this.#sendErrand(request, { type: 'register', entity: randomUUID() });
        break;
      case 'list_channels':
        // It waits for nothing before it, but a connection asks the lobby one thing at a time.
        this.#runAlone(request, undefined, this.#listChannels());
        break;
      case 'join_channel':
        this.#runAlone(request, arg ?? '', this.#joinChannel(arg ?? ''));
        break;
      default:
        unreachable(name);
    }
  }

  #hello(request: number, arg: string | null): void {
    const { config } = this.context;
    if (this.stage.encoding || this.stage.tether) {
      this.#refuse(request, 'wrong_stage');
      return;
    }
    const encoding = readHello(arg);
    const args = JSON.stringify({
      version: PROTOCOL_VERSION,
      time_step: config.timeStep,
      encoding,
      heartbeat_timeout: HEARTBEAT_TIMEOUT,
      resume_grace: config.resumeGrace,
    });
    this.answer(request, { ok: true, args });
    this.stage.greet(encoding);
  }

  async #register(arg: string | null): Promise<string> {
    const credentials = { ...readCredentials(arg), address: this.stage.address };
    const call = { type: 'register', credentials } as const;
    return String(await this.context.authentication.call(call, AUTHENTICATION_TIMEOUT));
  }

  async #authenticate(arg: string | null): Promise<undefined> {
    const { authentication, lobby, line } = this.context;
    const { address, encoding } = this.stage;
    const credentials = { ...readCredentials(arg), address };
    const call = { type: 'authenticate', credentials } as const;
    const account = await authentication.call(call, AUTHENTICATION_TIMEOUT);
    if (this.stage.tether) {
      // UElixir's own wording, which its clients show.
      throw new Failure(`${account.name} already has been signed in.`);
    }
    if (!this.self.alive) return;
    const login = { account, line, encoding: encoding ?? 'json', resumable: !!encoding };
    await lobby.call({ type: 'place', login }, PATIENCE);
  }

  async #resume(arg: string | null): Promise<undefined> {
    const { lobby, line } = this.context;
    const { encoding, tether } = this.stage;
    if (!encoding || tether) throw new Refusal('wrong_stage');
    if (this.#failedResumes++ >= CONNECTION_LIMITS.failedResumes) {
      throw new Refusal('too_many_attempts');
    }
    const resumption = { ...readResume(arg), line, encoding };
    await lobby.call({ type: 'resume', resumption }, PATIENCE);
  }

  async #listChannels(): Promise<string> {
    const channels = await this.context.lobby.call({ type: 'channels' }, PATIENCE);
    return JSON.stringify(channels.map(({ id, players, capacity }) => ({ id, players, capacity })));
  }

  async #joinChannel(to: string): Promise<string | undefined> {
    const { keeper, player, channel } = this.#tether().seat;
    if (to === channel) return to;
    await keeper.call({ type: 'move', player, to }, PATIENCE);
    return undefined;
  }

  #sendErrand(request: number, errand: Errand): void {
    this.#tether().send(request, errand);
  }

  /** `work` gives the reply's `args`, or nothing if the seat that it asked for will answer. */
  #runAlone(
    request: number,
    awaits: string | true | undefined,
    work: Promise<string | undefined>,
  ): void {
    this.#alone = { request, awaits };
    const finish = (args: string | undefined): void => {
      if (args !== undefined) this.answer(request, { ok: true, args });
    };
    this.self.watch(
      work.then(
        (args) => this.#thenFlush(() => finish(args)),
        (error) => this.#thenFlush(() => this.#fail(request, error)),
      ),
    );
  }

  #thenFlush(work: () => void): void {
    work();
    this.self.cast({ type: 'flush' });
  }

  #tether(): Tether {
    if (!this.stage.tether) throw new Refusal('not_authenticated');
    return this.stage.tether;
  }

  #refuse(request: number, code: ErrorCode): void {
    this.answer(request, { ok: false, args: code });
  }

  #fail(request: number, error: unknown): void {
    if (!isFailure(error)) {
      this.context.log.error({ err: error }, 'A request failed');
      this.#refuse(request, 'server_error');
      return;
    }
    if (['timeout', 'actor_down', 'mailbox_full', CHANNEL_MOVING].includes(error.code)) {
      this.#refuse(request, 'server_busy');
      return;
    }
    const explained = EXPLAINED.includes(error.code) && error.message !== error.code;
    this.answer(request, {
      ok: false,
      args: error.code,
      detail: explained ? error.message : undefined,
    });
  }
}

/** The refusals whose message is about the client's own input. Others may name hosts and files. */
const EXPLAINED: readonly string[] = [
  'bad_request',
  'unsupported_version',
  'invalid_user_name',
  'invalid_password',
] satisfies ErrorCode[];
