import { Actor, type Child } from '../actor/index.js';
import type { Config } from '../config.js';
import { type Build, buildGame } from '../game/build.js';
import type { Logger } from '../log.js';
import type { Metrics } from '../metrics.js';
import { ChannelThread, type Tenant } from './channel-thread.js';
import { reportCrash } from './crash-report.js';

const BEATS_PER_HANG = 20;

/** One incarnation of a channel, on one thread. */
export interface Lease {
  readonly epoch: number;
  readonly thread: ChannelThread;
}

export interface Wishes {
  /** Keep it from the sound channels, on one of CHANNEL_THREADS further threads. */
  readonly quarantine?: boolean;
  /** Any thread but this one. */
  readonly avoid?: ChannelThread;
  /** This very thread. */
  readonly on?: ChannelThread;
}

/** Places channels on threads, keeps spares warm, and runs the watchdog. */
export class ThreadPool {
  /** The newest build that loaded: what a new channel runs. */
  latest: Build | undefined;
  readonly #threads = new Set<ChannelThread>();
  /** Loaded, or loading, and with no channel yet. */
  readonly #spares = new Set<ChannelThread>();
  #lastNumber = 0;
  #lastEpoch = 0;

  constructor(
    private readonly config: Config,
    private readonly log: Logger,
    private readonly metrics: Metrics,
  ) {}

  /** Fails with `GameLoadError`, before any channel has been touched. */
  start(): Child {
    return new Actor<never>('threads', (self) => ({
      start: async () => {
        const beat = this.config.hangTimeout / BEATS_PER_HANG;
        self.every(beat, () => {
          for (const thread of this.#threads) thread.checkPulse(beat);
        });
        this.latest ??= await this.buildFromDisk();
        const first = this.#spawn(this.latest);
        this.#spares.add(first);
        await first.ready;
      },
      receive() {},
      dispose: async () => {
        for (const thread of this.#threads) thread.retire();
        await Promise.all([...this.#threads].map(({ host }) => host.exited));
      },
      children: () => [...this.#threads].map((thread) => thread.describe()),
    }));
  }

  async buildFromDisk(): Promise<Build | undefined> {
    return this.config.game === undefined ? undefined : buildGame(this.config.game);
  }

  newTenant(channel: string, notify: Tenant['notify']): Tenant {
    return { id: ++this.#lastNumber, channel, notify };
  }

  /** The thread may still be loading; what is sent to it meanwhile waits. */
  lease(tenant: Tenant, build: Build | undefined, wishes: Wishes = {}): Lease {
    const thread = wishes.on && !wishes.on.ended ? wishes.on : this.#choose(build, wishes);
    const epoch = ++this.#lastEpoch;
    thread.admit(epoch, tenant);
    return { epoch, thread };
  }

  release({ epoch, thread }: Lease): void {
    thread.tenants.delete(epoch);
    if (thread.tenants.size === 0) thread.retire();
    else thread.host.cast({ type: 'close', epoch });
  }

  /**
   * Has a thread loaded with `build` and waiting, so that the next crash costs no start-up. The loss
   * of a shared thread takes two: one for the culprit, and one for the rest.
   */
  keepWarm(build: Build | undefined): void {
    if (!build) return;
    for (const spare of this.#spares) {
      if (!spare.ended && spare.build?.id === build.id) continue;
      spare.retire();
      this.#spares.delete(spare);
    }
    const wanted = [...this.#threads].some(({ tenants }) => tenants.size > 1) ? 2 : 1;
    while (this.#spares.size < wanted) this.#spares.add(this.#spawn(build));
  }

  #choose(build: Build | undefined, { quarantine = false, avoid }: Wishes): ChannelThread {
    const fits = (thread: ChannelThread): boolean =>
      !thread.ended && thread.build?.id === build?.id;
    const shared = [...this.#threads]
      .filter((thread) => fits(thread) && thread.quarantine === quarantine)
      .filter((thread) => !this.#spares.has(thread) && thread !== avoid)
      .sort((a, b) => a.tenants.size - b.tenants.size);
    if (shared[0] && shared.length >= this.config.channelThreads) return shared[0];

    const thread = [...this.#spares].find(fits) ?? this.#spawn(build);
    this.#spares.delete(thread);
    thread.quarantine = quarantine;
    return thread;
  }

  #spawn(build: Build | undefined): ChannelThread {
    const thread = new ChannelThread(build, this.config, (channel, fault) => {
      const log = this.log.child({ channel });
      reportCrash({ channel, log, metrics: this.metrics }, fault, build);
    });
    this.#threads.add(thread);
    void thread.host.exited.then(() => this.#threads.delete(thread));
    return thread;
  }
}
