import { Deferred, RestartLimit, Turns, toError } from '../actor/index.js';
import type { Fault } from '../channel/messages.js';
import { type Build, GameLoadError } from '../game/build.js';
import type { Crash, RestartCause } from '../metrics.js';
import type { Tenant } from './channel-thread.js';
import { CommonFaults } from './common-faults.js';
import type { KeeperContext } from './context.js';
import { reportCrash } from './crash-report.js';
import type { Ledger } from './ledger.js';
import type { Wishes } from './thread-pool.js';

const FIRST_BACKOFF = 1000;
const MAX_BACKOFF = 30_000;
/** A channel that has run for this long since it last failed starts its backoff afresh. */
const FORGIVE_AFTER = 60_000;
/** When more players than this crash one tick, the fault is the game's and not theirs. */
const MAX_CULPRITS_PER_TICK = 16;

/** Which code a channel runs, and whether it is kept from the sound channels. */
interface Setup {
  readonly build: Build | undefined;
  quarantine: boolean;
}

const WITHOUT_GAME: Setup = { build: undefined, quarantine: false };

/** New code is on trial until its first commit. If it crashes before, the old code comes back. */
interface Trial extends Setup {
  readonly cause: 'operator' | 'retry';
  readonly verdict: Deferred;
}

export interface RecoveryEvents {
  /** Counts a crash against a player. */
  strike(player: number): void;
  nameOf(player: number): string | undefined;
  statusChanged(): void;
}

/** Supervises a channel: which code it runs, on which thread, and what follows each fault. */
export class Recovery {
  status: 'running' | 'failed' = 'running';
  restarts = 0;

  /** The last that loaded and committed a tick here. */
  #proven: Setup;
  #trial: Trial | undefined;
  readonly #upgrades = new Turns();
  readonly #limit = new RestartLimit();
  readonly #commonFaults = new CommonFaults();
  /** The channel's own, since its last commit. Long hangs come too slowly for `#limit` to see. */
  #crashesInARow = 0;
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
    this.#proven = { build: context.threads.latest, quarantine: false };
  }

  get build(): Build | undefined {
    return this.#proven.build;
  }

  async start(): Promise<void> {
    this.#restore({});
    await this.ledger.lease?.thread.ready;
  }

  /** An operator's restart, on the game's current code. On failure the channel stays as it is. */
  restart(): Promise<void> {
    return this.#upgrades.take(async () => {
      const build = await this.context.threads.buildFromDisk();
      await this.#try({ build, quarantine: false }, 'operator');
    });
  }

  onCommit(): void {
    const trial = this.#trial;
    // Only now, so that loading a new spare does not compete with the recovery.
    if (this.#spareUsed) this.context.threads.keepWarm((trial ?? this).build);
    this.#spareUsed = false;
    this.#crashesInARow = 0;
    if (!trial) return;
    this.#trial = undefined;
    this.#proven = trial;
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

    const { suspect } = fault;
    const common = suspect !== undefined && this.#commonFaults.add(suspect);
    const crash = this.#report(fault);
    if (suspect?.player && !common) this.events.strike(suspect.player);
    if (threadLost) (this.#trial ?? this.#proven).quarantine = true;
    // A hook of the channel's own cannot be left out: it has to work, or the channel fails.
    if (suspect && (suspect.player || suspect.activity === 'task')) attempt?.skip.push(suspect);
    const culprits = new Set(attempt?.skip.map(({ player }) => player)).size;
    // Playing on around a broken hook is worth a restore each time, but not a thread or an upgrade.
    const tooCostly = culprits > MAX_CULPRITS_PER_TICK || (common && (threadLost || this.#trial));

    if (suspect?.player && !tooCostly) this.#restore(where);
    else if (this.#trial) this.#rollBack(this.#trial, crash);
    else if (!this.#limit.allow() || ++this.#crashesInARow > this.#limit.max) this.#fail();
    else {
      this.#restore(where);
      return false;
    }
    return true;
  }

  async #try(setup: Setup, cause: Trial['cause']): Promise<void> {
    const { threads, self } = this.context;
    const { build, quarantine } = setup;
    const avoid = this.ledger.lease?.thread;
    const lease = threads.lease(this.tenant, build, { quarantine, avoid });
    try {
      await lease.thread.ready;
      if (lease.thread.ended || !self.alive) throw new GameLoadError('it crashed once loaded');
    } catch (error) {
      threads.release(lease);
      throw error;
    }
    const verdict = new Deferred();
    this.#trial = { build, quarantine, cause, verdict };
    this.#spareUsed = true;
    this.ledger.moveTo(lease, false);
    await verdict.promise;
  }

  #rollBack({ verdict }: Trial, { error, stack }: Crash): void {
    const place = stack?.split('\n').find((line) => line.trimStart().startsWith('at '));
    const reason = `its first tick crashed: ${error} ${place?.trim() ?? ''}`.trim();
    verdict.reject(new GameLoadError(reason));
    this.#trial = undefined;
    this.#restore({});
  }

  #restore(wishes: Wishes): void {
    const { threads } = this.context;
    const paused = this.status === 'failed' && !this.#trial;
    const { build, quarantine } = paused ? WITHOUT_GAME : (this.#trial ?? this.#proven);
    this.#spareUsed ||= !wishes.on;
    this.ledger.moveTo(threads.lease(this.tenant, build, { ...wishes, quarantine }), paused);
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

  #retryLater(): void {
    const { self, log } = this.context;
    this.#failedAt = performance.now();
    this.#backoff = Math.min(MAX_BACKOFF, this.#backoff * 2 || FIRST_BACKOFF);
    const retry = async (): Promise<void> => {
      if (this.status !== 'failed') return;
      await this.#retry().catch((error) => {
        this.#retryLater();
        log.warn({ cause: toError(error).message, retryIn: this.#backoff }, 'It still fails');
      });
    };
    this.#cancelRetry?.();
    this.#cancelRetry = self.after(this.#backoff, () => self.watch(this.#upgrades.take(retry)));
  }

  /** The code on disk comes first, in case it has been fixed. */
  async #retry(): Promise<void> {
    const proven = this.#proven;
    const build = await this.context.threads.buildFromDisk().catch(() => proven.build);
    await this.#try({ ...proven, build }, 'retry').catch((error) => {
      if (build?.id === proven.build?.id || !this.context.self.alive) throw error;
      return this.#try(proven, 'retry');
    });
  }

  #report(fault: Fault): Crash {
    const player = this.events.nameOf(fault.suspect?.player ?? 0);
    this.#count(fault.cause);
    return reportCrash(this.context, fault, this.ledger.lease?.thread.build, player);
  }

  #count(cause: RestartCause): void {
    this.restarts++;
    this.context.metrics.restarts.inc({ channel: this.context.channel, cause });
  }

  #setStatus(status: Recovery['status']): void {
    if (status === this.status) return;
    this.status = status;
    this.events.statusChanged();
  }
}
