import { setTimeout as sleep } from 'node:timers/promises';
import type { Account } from './accounts.js';
import { Bot, type BotOptions, type Scoreboard } from './bot.js';
import type { Circle } from './circle.js';
import { hintsFor } from './hints.js';
import { type Percentiles, Timings } from './timings.js';

/** How often a run looks whether it is over, in milliseconds. */
const CHECK_INTERVAL = 50;

export interface SwarmOptions extends BotOptions {
  readonly count: number;
  /** Bots started a second. */
  readonly ramp: number;
  /** Seconds to go on for after the last bot has joined, or 0 for no end. */
  readonly duration: number;
}

/** docs/bots.md explains each field. */
export interface Summary {
  readonly url: string;
  readonly seconds: number;
  readonly bots: { wanted: number; playing: number; failed: number; dropped: number };
  readonly loginMs: Percentiles | null;
  readonly latencyMs: Percentiles | null;
  readonly perBotSecond: { snapshots: number; updates: number; bytesIn: number; bytesOut: number };
  readonly bytes: { in: number; out: number };
  readonly failures: Record<string, number>;
  readonly hints: readonly string[];
}

/** One run of many bots, and its figures. */
export class Swarm implements Scoreboard {
  readonly logins = new Timings();
  readonly latencies = new Timings();
  readonly circles = new Map<string, Circle>();
  /** The first failure, in words. */
  firstFailure: string | undefined;
  readonly #failures = new Map<string, number>();
  readonly #bots: Bot[] = [];
  readonly #startedAt = performance.now();
  readonly #loadAtStart = performance.eventLoopUtilization();

  constructor(
    private readonly options: SwarmOptions,
    private readonly account: (index: number) => Account,
  ) {}

  /** Resolves when the time is up, when no bot is left, or on the signal. The bots play on. */
  async run(signal: AbortSignal): Promise<void> {
    const { count, ramp, duration } = this.options;
    const waitUntil = async (time: number, over = (): boolean => false): Promise<void> => {
      while (performance.now() < time && !signal.aborted && !over()) {
        await sleep(Math.min(CHECK_INTERVAL, time - performance.now()));
      }
    };
    // One bot goes ahead, so that a wrong address or channel fails once and at once.
    this.#add();
    await waitUntil(Number.POSITIVE_INFINITY, () => this.#count('joining') === 0);
    if (this.#count('playing') === 0) return;

    const start = performance.now();
    for (let index = 1; index < count; index++) {
      await waitUntil(start + (index * 1000) / ramp);
      if (signal.aborted) return;
      this.#add();
    }
    await waitUntil(Number.POSITIVE_INFINITY, () => this.#count('joining') === 0);
    const end = duration > 0 ? performance.now() + duration * 1000 : Number.POSITIVE_INFINITY;
    await waitUntil(end, () => this.#count('playing') === 0);
  }

  async leave(): Promise<void> {
    await Promise.all(this.#bots.map((bot) => bot.leave()));
  }

  fail(code: string, detail?: string): void {
    this.firstFailure ??= detail ? `${code} (${detail})` : code;
    this.#failures.set(code, (this.#failures.get(code) ?? 0) + 1);
  }

  summary(): Summary {
    const total = (of: (bot: Bot) => number): number =>
      this.#bots.reduce((sum, bot) => sum + of(bot), 0);
    const botSeconds = total((bot) => bot.seconds);
    const rate = (amount: number): number => (botSeconds > 0 ? tenths(amount / botSeconds) : 0);
    const bytesIn = total((bot) => bot.traffic.bytesIn);
    const bytesOut = total((bot) => bot.traffic.bytesOut);
    const { utilization } = performance.eventLoopUtilization(this.#loadAtStart);
    const anyJoined = this.circles.size > 0;
    return {
      url: this.options.url,
      seconds: tenths((performance.now() - this.#startedAt) / 1000),
      bots: {
        wanted: this.options.count,
        playing: this.#count('playing'),
        failed: this.#count('failed'),
        dropped: this.#count('dropped'),
      },
      loginMs: this.logins.percentiles,
      latencyMs: this.latencies.percentiles,
      perBotSecond: {
        snapshots: rate(total((bot) => bot.snapshots)),
        updates: rate(total((bot) => bot.updates)),
        bytesIn: rate(bytesIn),
        bytesOut: rate(bytesOut),
      },
      bytes: { in: bytesIn, out: bytesOut },
      failures: Object.fromEntries(this.#failures),
      hints: hintsFor([...this.#failures.keys()], anyJoined, anyJoined ? utilization : 0),
    };
  }

  #add(): void {
    const bot = new Bot(this.account(this.#bots.length), this.options, this);
    this.#bots.push(bot);
    void bot.join();
  }

  #count(stage: Bot['stage']): number {
    return this.#bots.reduce((count, bot) => count + Number(bot.stage === stage), 0);
  }
}

const tenths = (value: number): number => Math.round(value * 10) / 10;
