import { Actor, type Child } from '../actor/index.js';
import type { Config } from '../config.js';
import { type Build, buildGame } from '../game/build.js';
import { ChannelThread, type Tenant } from './channel-thread.js';

const BEATS_PER_HANG = 20;

/** One incarnation of a channel, on one thread. */
export interface Lease {
  readonly epoch: number;
  readonly thread: ChannelThread;
}

export interface Wishes {
  /** Give it a thread of its own, whatever CHANNEL_THREADS says. */
  readonly alone?: boolean;
  /** Any thread but this one. */
  readonly avoid?: ChannelThread;
  /** This very thread. */
  readonly on?: ChannelThread;
}

/** Places channels on threads, keeps a spare warm, and runs the watchdog. */
export class ThreadPool {
  /** The newest build that loaded: what a new channel runs. */
  latest: Build | undefined;
  readonly #threads = new Set<ChannelThread>();
  #spare: ChannelThread | undefined;
  #lastNumber = 0;
  #lastEpoch = 0;

  constructor(private readonly config: Config) {}

  /** Fails with `GameLoadError`, before any channel has been touched. */
  start(): Child {
    return new Actor<never>('threads', (self) => ({
      start: async () => {
        const beat = this.config.hangTimeout / BEATS_PER_HANG;
        self.every(beat, () => {
          for (const thread of this.#threads) thread.checkPulse(beat);
        });
        this.latest ??= await this.buildFromDisk();
        this.#spare = this.#spawn(this.latest);
        await this.#spare.ready;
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
    thread.tenants.set(epoch, tenant);
    return { epoch, thread };
  }

  release({ epoch, thread }: Lease): void {
    thread.tenants.delete(epoch);
    if (thread.tenants.size === 0) thread.retire();
    else thread.host.cast({ type: 'close', epoch });
  }

  /** Has a thread loaded with `build` and waiting, so that the next crash costs no start-up. */
  keepWarm(build: Build | undefined): void {
    if (!build || (this.#spare && !this.#spare.ended && this.#spare.build?.id === build.id)) return;
    this.#spare?.retire();
    this.#spare = this.#spawn(build);
  }

  #choose(build: Build | undefined, { alone = false, avoid }: Wishes): ChannelThread {
    const fits = (thread: ChannelThread): boolean =>
      !thread.ended && thread.build?.id === build?.id;
    const shared = [...this.#threads]
      .filter((thread) => fits(thread) && thread !== this.#spare && !thread.exclusive)
      .filter((thread) => thread !== avoid)
      .sort((a, b) => a.tenants.size - b.tenants.size);
    if (!alone && shared[0] && shared.length >= this.config.channelThreads) return shared[0];

    const thread = this.#spare && fits(this.#spare) ? this.#spare : this.#spawn(build);
    if (thread === this.#spare) this.#spare = undefined;
    thread.exclusive = alone;
    return thread;
  }

  #spawn(build: Build | undefined): ChannelThread {
    const thread = new ChannelThread(build, this.config);
    this.#threads.add(thread);
    void thread.host.exited.then(() => this.#threads.delete(thread));
    return thread;
  }
}
