/** Milliseconds. A request or a tick can be this much later for it. */
const NAP = 4;
/** Below this many reads a second, there is too little to save. */
const BUSY_RATE = 2000;
/** A turn of the event loop that finds this many reads is efficient as it is, or overloaded. */
const FULL_BATCH = 200;
const WINDOW = 100;

/**
 * Has a busy thread read its sockets in batches, as a network card moderates its interrupts.
 *
 * Left alone, the event loop wakes for nearly every update, and waking with cold caches costs more
 * than the update does. An update waits for the next tick anyway, so after a small batch the thread
 * sleeps a moment and lets the next batch gather.
 */
export class ReadPacer {
  /** Milliseconds in all. Node counts them as time in which the event loop was active. */
  napped = 0;
  readonly #bed = new Int32Array(new SharedArrayBuffer(4));
  #batch = 0;
  #windowStart = 0;
  #windowReads = 0;
  #busy = false;

  noteRead(): void {
    if (this.#batch++ === 0) setImmediate(this.#afterBatch);
  }

  readonly #afterBatch = (): void => {
    const batch = this.#batch;
    const now = performance.now();
    const elapsed = now - this.#windowStart;
    this.#batch = 0;
    this.#windowReads += batch;
    if (elapsed >= WINDOW) {
      this.#busy = (this.#windowReads / elapsed) * 1000 >= BUSY_RATE;
      this.#windowStart = now;
      this.#windowReads = 0;
    }
    if (!this.#busy || batch >= FULL_BATCH) return;
    Atomics.wait(this.#bed, 0, 0, NAP);
    this.napped += performance.now() - now;
  };
}
