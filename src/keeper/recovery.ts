import { Deferred, RestartLimit, toError } from '../actor/index.js';
import type { Fault } from '../channel/messages.js';
import { type Build, GameLoadError } from '../game/build.js';
import type { Tenant } from './channel-thread.js';
import type { KeeperContext } from './context.js';
import type { Ledger } from './ledger.js';
import type { Wishes } from './thread-pool.js';

const FIRST_BACKOFF = 1000;
const MAX_BACKOFF = 30_000;
/** A channel that has run for this long since it last failed starts its backoff afresh. */
const FORGIVE_AFTER = 60_000;
/** When more players than this crash one tick, the fault is the game's and not theirs. */
const MAX_CULPRITS_PER_TICK = 16;

export interface RecoveryEvents {
  /** Counts a crash against a player. Returns its name, if it is known. */
  blame(player: number): string | undefined;
  statusChanged(): void;
}

/** Supervises a channel: which code it runs, on which thread, and what follows each fault. */
export class Recovery {
  status: 'running' | 'failed' = 'running';
  restarts = 0;
  /** The last code that loaded and committed a tick here. */
  build: Build | undefined;

  readonly #limit = new RestartLimit();
  /** New code is on trial until its first commit. If it crashes before, the old code comes back. */
  #trial: { build: Build | undefined; cause: string; verdict: Deferred } | undefined;
  #upgrades: Promise<unknown> = Promise.resolve();
  #alone = false;
  #spareUsed = false;
  #backoff = 0;
  #failedAt = Number.NEGATIVE_INFINITY;
  #cancelRetry: (() => void) | undefined;

  constructor(
    private readonly context: KeeperContext,
    private readonly tenant: Tenant,
    private readonly ledger: Ledger,
    private readonly events: RecoveryEvents,
  ) {
    this.build = context.threads.latest;
  }

  async start(): Promise<void> {
    this.#restore({});
    await this.ledger.lease?.thread.ready;
  }

  /** An operator's restart, on the game's current code. On failure the channel stays as it is. */
  restart(): Promise<void> {
    return this.#inTurn(async () => {
      await this.#tryBuild(await this.context.threads.buildFromDisk(), 'operator', false);
    });
  }

  onCommit(): void {
    const trial = this.#trial;
    // Only now, so that loading a new spare does not compete with the recovery.
    if (this.#spareUsed) this.context.threads.keepWarm((trial ?? this).build);
    this.#spareUsed = false;
    if (!trial) return;
    this.#trial = undefined;
    this.build = trial.build;
    this.context.threads.latest = trial.build;
    this.#count(trial.cause);
    this.#setStatus('running');
    trial.verdict.resolve();
  }

  /** Restores the channel. Returns whether to try the tick again at once, and not at the next. */
  onInterrupted(fault: Fault | undefined, threadLost: boolean): boolean {
    const { attempt, lease } = this.ledger;
    const where = threadLost ? {} : { on: lease?.thread };
    if (!fault) {
      this.#count('shared_thread');
      this.#restore(where);
      return true;
    }
    if (fault.cause === 'invalid_state' && !fault.suspect && attempt && !attempt.careful) {
      attempt.careful = true;
      this.#restore(where);
      return true;
    }
    if (this.status === 'failed' && !this.#trial) {
      throw new Error(`Channel ${this.context.channel} crashed without its game: ${fault.message}`);
    }

    const stack = this.#report(fault);
    const { suspect } = fault;
    if (threadLost) this.#alone = true;
    // A hook of the channel's own cannot be left out: it has to work, or the channel fails.
    if (suspect && (suspect.player || suspect.activity === 'task')) attempt?.skip.push(suspect);
    const culprits = new Set(attempt?.skip.map(({ player }) => player)).size;
    const playersFault = Boolean(suspect?.player) && culprits <= MAX_CULPRITS_PER_TICK;

    if (playersFault) this.#restore(where);
    else if (this.#trial) this.#rollBack(fault, stack);
    else if (this.#limit.allow()) this.#restore(where);
    else this.#fail();
    return playersFault || this.status === 'failed';
  }

  async #tryBuild(build: Build | undefined, cause: string, alone: boolean): Promise<void> {
    const { threads, self } = this.context;
    const lease = threads.lease(this.tenant, build, { alone, avoid: this.ledger.lease?.thread });
    try {
      await lease.thread.ready;
      if (lease.thread.ended || !self.alive) throw new GameLoadError('it crashed once loaded');
    } catch (error) {
      threads.release(lease);
      throw error;
    }
    this.#alone = alone;
    this.#trial = { build, cause, verdict: new Deferred() };
    const { verdict } = this.#trial;
    this.#spareUsed = true;
    this.ledger.moveTo(lease, false);
    await verdict.promise;
  }

  #rollBack({ message }: Fault, stack: string | undefined): void {
    const place = stack?.split('\n').find((line) => line.trimStart().startsWith('at '));
    const reason = `its first tick crashed: ${message} ${place?.trim() ?? ''}`.trim();
    this.#trial?.verdict.reject(new GameLoadError(reason));
    this.#trial = undefined;
    this.#restore({});
  }

  #restore(wishes: Wishes): void {
    const { threads } = this.context;
    const paused = this.status === 'failed' && !this.#trial;
    const build = paused ? undefined : (this.#trial ?? this).build;
    const alone = this.#alone && !paused;
    this.#spareUsed ||= !wishes.on;
    this.ledger.moveTo(threads.lease(this.tenant, build, { ...wishes, alone }), paused);
  }

  #fail(): void {
    if (performance.now() - this.#failedAt > FORGIVE_AFTER) this.#backoff = 0;
    this.#setStatus('failed');
    this.#restore({});
    this.#retryLater();
    this.context.log.error(
      { retryIn: this.#backoff },
      'The channel keeps crashing, and has failed',
    );
  }

  /** The code on disk comes first, in case it has been fixed. */
  #retryLater(): void {
    const { self, threads, log } = this.context;
    this.#failedAt = performance.now();
    this.#backoff = Math.min(MAX_BACKOFF, this.#backoff * 2 || FIRST_BACKOFF);
    const retry = async (): Promise<void> => {
      if (this.status !== 'failed') return;
      const build = await threads.buildFromDisk().catch(() => this.build);
      await this.#tryBuild(build, 'retry', this.#alone).catch((error) => {
        this.#retryLater();
        log.warn({ cause: toError(error).message, retryIn: this.#backoff }, 'It still fails');
      });
    };
    this.#cancelRetry?.();
    this.#cancelRetry = self.after(this.#backoff, () => self.watch(this.#inTurn(retry)));
  }

  /** Returns the stack, in the developer's own source. */
  #report({ cause, message, stack: raw, suspect }: Fault): string | undefined {
    const { channel, log, metrics } = this.context;
    const stack = raw && this.ledger.lease?.thread.build?.mapStack(raw);
    const player = suspect?.player ? this.events.blame(suspect.player) : undefined;
    const during = suspect && `${suspect.activity} ${suspect.name}`;
    const details = { cause, error: message, during, player, stack: stack ?? raw };
    log.error(details, 'The channel crashed');
    metrics.recordCrash({ time: new Date().toISOString(), channel, ...details });
    this.#count(cause);
    return stack;
  }

  #count(cause: string): void {
    this.restarts++;
    this.context.metrics.restarts.inc({ channel: this.context.channel, cause });
  }

  #setStatus(status: Recovery['status']): void {
    if (status === this.status) return;
    this.status = status;
    this.events.statusChanged();
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#upgrades.then(work);
    this.#upgrades = done.catch(() => {});
    return done;
  }
}
