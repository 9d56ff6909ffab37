const PING_INTERVAL = 2000;
const CHECK_INTERVAL = 500;

export interface PulseHandler {
  /** Settles when the ping is answered. */
  ping(): Promise<unknown>;
  silent(): void;
}

/**
 * Keeps a connection alive, and notices when it is dead. A hidden tab's timers may run once a
 * minute while its data still flows, so incoming data drives the pings as well.
 */
export class Pulse {
  readonly #timer: ReturnType<typeof setInterval>;
  #heardAt = Date.now();
  #pingedAt = Date.now();
  #unanswered = 0;
  /** How long the server bears silence. No ping is sent before it has said. */
  #serverTimeout: number | undefined;

  constructor(
    private readonly timeout: number,
    private readonly handler: PulseHandler,
  ) {
    this.#timer = setInterval(() => this.#check(), Math.min(CHECK_INTERVAL, timeout / 4));
  }

  startPinging(serverTimeout: number): void {
    this.#serverTimeout = serverTimeout;
  }

  heard(): void {
    this.#heardAt = Date.now();
    this.#pingIfDue();
  }

  /** The server has not heard from the client for a while, and asks. */
  prompted(): void {
    this.#ping();
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#serverTimeout = undefined;
  }

  #check(): void {
    if (since(this.#heardAt) > this.timeout) this.handler.silent();
    else this.#pingIfDue();
  }

  /** A ping can be stuck behind a slow login. Keeping quiet then makes the server send heartbeats. */
  #pingIfDue(): void {
    if (this.#serverTimeout === undefined) return;
    const interval =
      this.#unanswered > 0 ? this.#serverTimeout / 2 : Math.min(PING_INTERVAL, this.timeout / 4);
    if (since(this.#pingedAt) >= interval) this.#ping();
  }

  #ping(): void {
    const settled = (): void => void this.#unanswered--;
    this.#pingedAt = Date.now();
    this.#unanswered++;
    this.handler.ping().then(settled, settled);
  }
}

/** By the wall clock, which unlike `performance.now` runs while a device sleeps, but can be set back. */
function since(time: number): number {
  return Math.abs(Date.now() - time);
}
