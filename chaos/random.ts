import { createHash } from 'node:crypto';

/** Numbers that depend on the seed alone. */
export class Random {
  #count = 0;

  constructor(private readonly seed: string) {}

  /** From 0 up to, but not including, 1. */
  next(): number {
    const digest = createHash('sha256')
      .update(`${this.seed} ${this.#count++}`)
      .digest();
    return digest.readUInt32BE() / 2 ** 32;
  }

  shuffled<T>(items: readonly T[]): T[] {
    const keyed = items.map((item) => ({ item, key: this.next() }));
    return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
  }
}
