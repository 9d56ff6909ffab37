import { Actor, type Ref } from './actor/index.js';
import type { Metrics } from './metrics.js';
import type { ClockAnchor, StorageMessage } from './storage/messages.js';

/** The wall clock and the monotonic one drift apart, and a killed process leaves no last anchor. */
const ANCHOR_INTERVAL = 60_000;

/** The server's tick: a base, plus the time that has passed on a clock that nobody can set. */
export class Clock {
  /** The monotonic time of tick 0, in memory that every thread's clock shares. 0 until it is set. */
  readonly #zero: Float64Array;

  constructor(
    readonly timeStep: number,
    readonly buffer = new SharedArrayBuffer(8),
  ) {
    this.#zero = new Float64Array(buffer);
  }

  get isSet(): boolean {
    return this.#zero[0] !== 0;
  }

  get tick(): number {
    return Math.floor(this.since(0) / this.timeStep);
  }

  /** Milliseconds since `tick` began; negative if it has not. */
  since(tick: number): number {
    return monotonic() - (this.#zero[0] as number) - tick * this.timeStep;
  }

  /** Moves forward to `tick`, which may be a fraction. Once set, it never moves back. */
  advanceTo(tick: number): void {
    if (!this.isSet || this.since(tick) < 0) this.#zero[0] = monotonic() - tick * this.timeStep;
  }
}

function monotonic(): number {
  return Number(process.hrtime.bigint()) / 1e6;
}

/** Counts the time that the server was down too, in the ticks of the server that was. */
function resumeFrom(anchor: ClockAnchor | undefined, savedTick: number): number {
  const elapsed = anchor ? Math.max(0, Date.now() - anchor.time) / anchor.timeStep : 0;
  return Math.max((anchor?.tick ?? 0) + Math.ceil(elapsed), savedTick) + 1;
}

/** Sets the clock from the database, then calls `onTick` as each tick begins. */
export function startTicker(
  { clock, storage, metrics }: { clock: Clock; storage: Ref<StorageMessage>; metrics: Metrics },
  onTick: (tick: number) => void,
): Actor<never> {
  return new Actor<never>('clock', (self) => {
    const writeAnchor = (): Promise<void> => {
      const anchor = { tick: clock.tick, time: Date.now(), timeStep: clock.timeStep };
      return storage.call({ type: 'write_clock', anchor });
    };
    // If the database is down, an earlier anchor serves.
    const renewAnchor = (): Promise<void> => writeAnchor().catch(() => {});
    // Each wait aims at a deadline, so lateness never adds up; after a stall, ticks are skipped.
    const waitFor = (due: number): void => {
      self.after(Math.ceil(Math.max(0, -clock.since(due))), () => {
        const { tick } = clock;
        waitFor(Math.max(due, tick + 1));
        if (tick < due) return;
        metrics.tickLateness.observe(clock.since(due) / 1000);
        onTick(tick);
      });
    };
    return {
      async start() {
        const { anchor, savedTick } = await storage.call({ type: 'read_clock' });
        // A cluster that is running has set the clock, and knows better than this machine's date.
        clock.advanceTo(clock.isSet ? savedTick : resumeFrom(anchor, savedTick));
        await writeAnchor();
        waitFor(clock.tick + 1);
        self.every(ANCHOR_INTERVAL, renewAnchor);
      },
      receive() {},
      drain: renewAnchor,
    };
  });
}
