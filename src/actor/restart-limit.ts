/** Counts events in a sliding window: OTP's restart intensity. */
export class RestartLimit {
  #times: number[] = [];

  constructor(
    readonly max = 3,
    readonly period = 5000,
  ) {}

  /** Records one more, and returns whether that is still within the limit. */
  allow(now: number = performance.now()): boolean {
    this.#times = [...this.#times.filter((time) => now - time < this.period), now];
    return this.#times.length <= this.max;
  }
}
