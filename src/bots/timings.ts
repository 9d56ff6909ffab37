import { createHistogram } from 'node:perf_hooks';

/** In milliseconds. */
export interface Percentiles {
  readonly samples: number;
  readonly p50: number;
  readonly p90: number;
  readonly p99: number;
  readonly max: number;
}

/** Durations, kept to three digits in a fixed amount of memory. */
export class Timings {
  readonly #microseconds = createHistogram();

  record(milliseconds: number): void {
    this.#microseconds.record(Math.max(1, Math.round(milliseconds * 1000)));
  }

  get percentiles(): Percentiles | null {
    const histogram = this.#microseconds;
    if (histogram.count === 0) return null;
    const at = (percent: number): number => Math.round(histogram.percentile(percent) / 100) / 10;
    return { samples: histogram.count, p50: at(50), p90: at(90), p99: at(99), max: at(100) };
  }
}
