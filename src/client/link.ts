import { ClientError } from './error.js';
import type { ConnectionState, Disconnection } from './types.js';
import { type Greeting, Wire, type WireHandler, type WireOptions } from './wire.js';

const FIRST_BACKOFF = 200;
const MAX_BACKOFF = 5000;

/** The failures of an attempt to get back that say nothing about the session. */
const WORTH_RETRYING: readonly string[] = [
  'connection_lost',
  'server_busy',
  'server_error',
  'rate_limited',
  'database_unavailable',
];

export interface LinkOptions extends WireOptions {
  readonly reconnectFor: number | undefined;
}

export interface LinkHandler extends Omit<WireHandler, 'closed'> {
  /** The argument for `resume`, if there is a session. */
  resumption(): string | undefined;
  stateChanged(state: ConnectionState, why: Disconnection | undefined): void;
}

/** How long to wait before an attempt. Half of it is chance, so that clients do not return as one. */
export function backoff(attempt: number, random: number): number {
  return (Math.min(MAX_BACKOFF, FIRST_BACKOFF * 2 ** attempt) * (1 + random)) / 2;
}

/** A connection that comes back: one wire after another, each resuming where the last broke off. */
export class Link {
  state: ConnectionState = 'closed';
  greeting: Greeting = { time_step: 0, heartbeat_timeout: 0, resume_grace: 0 };
  #wire: Wire | undefined;
  #retry: ReturnType<typeof setTimeout> | undefined;
  /** The change that listeners are hearing of, and at most one more: that one of them has closed. */
  readonly #changes: [ConnectionState, Disconnection | undefined][] = [];

  constructor(
    private readonly options: LinkOptions,
    private readonly handler: LinkHandler,
  ) {}

  /** Throws unless the state is `connected`. */
  get wire(): Wire {
    if (this.#wire && this.state === 'connected') return this.#wire;
    throw new ClientError('not_connected', `The client is ${this.state}`);
  }

  /** The first connection is not retried: a wrong address should fail at once. */
  async open(): Promise<void> {
    const wire = this.#dial();
    try {
      this.greeting = await wire.greeted;
      if (wire.isClosed) throw new ClientError('connection_lost');
      this.state = 'connected';
    } catch (error) {
      wire.close({ reason: 'closed', retryable: false });
      const lost = error instanceof ClientError && error.code === 'connection_lost';
      throw lost ? new ClientError('connection_failed', error.detail) : error;
    }
  }

  /** Call on the reply to `resume`, so that listeners to the events behind it can make calls. */
  resumed(): void {
    if (this.state === 'reconnecting') this.#enter('connected', undefined);
  }

  close(why: Disconnection): void {
    if (this.state === 'closed') return;
    this.state = 'closed';
    clearTimeout(this.#retry);
    this.#wire?.close(why);
    this.#announce('closed', why);
  }

  #dial(): Wire {
    const { envelope, frame } = this.handler;
    this.#wire = new Wire(this.options, { envelope, frame, closed: (why) => this.#onClosed(why) });
    return this.#wire;
  }

  #onClosed(why: Disconnection): void {
    if (!why.retryable) this.close(why);
    if (this.state !== 'connected') return;
    // The server's grace starts only when it notices the loss, which may take its whole timeout.
    const { resume_grace, heartbeat_timeout } = this.greeting;
    const { reconnectFor = resume_grace + heartbeat_timeout } = this.options;
    if (reconnectFor === 0) {
      this.close(why);
      return;
    }
    this.#retryLater(0, Date.now() + reconnectFor, why);
    this.#enter('reconnecting', why);
  }

  #retryLater(attempt: number, deadline: number, why: Disconnection): void {
    const retry = async (): Promise<void> => {
      const failure = await this.#attempt();
      if (!failure || this.state !== 'reconnecting') return;
      if (!failure.retryable) this.close(failure);
      else if (Date.now() >= deadline) this.close(why);
      else this.#retryLater(attempt + 1, deadline, why);
    };
    this.#retry = setTimeout(retry, backoff(attempt, Math.random()));
  }

  /** Returns why it failed, if it did. */
  async #attempt(): Promise<Disconnection | undefined> {
    let wire: Wire | undefined;
    try {
      wire = this.#dial();
      this.greeting = await wire.greeted;
      const resumption = this.handler.resumption();
      if (resumption) await wire.request('resume', resumption);
      else if (wire.isClosed) throw new ClientError('connection_lost');
      else this.resumed();
      return undefined;
    } catch (error) {
      const { code: reason, detail: message } =
        error instanceof ClientError ? error : new ClientError('connection_lost', String(error));
      const failure = { reason, retryable: WORTH_RETRYING.includes(reason), message };
      wire?.close(failure);
      return failure;
    }
  }

  #enter(state: ConnectionState, why: Disconnection | undefined): void {
    this.state = state;
    this.#announce(state, why);
  }

  /** In order, or the listeners after one that closes the client would hear `closed` first. */
  #announce(state: ConnectionState, why: Disconnection | undefined): void {
    if (this.#changes.push([state, why]) > 1) return;
    for (const change of this.#changes) this.handler.stateChanged(...change);
    this.#changes.length = 0;
  }
}
