/** Counts a client's snapshots. */
export class Arrivals {
  count = 0;
  lastAt = performance.now();

  add(count = 1): void {
    this.count += count;
    this.lastAt = performance.now();
  }
}
