import { createHash } from 'node:crypto';
import type { Config } from '../config.js';
import type { Logger } from '../log.js';
import { networkOf } from '../network-of.js';
import { TokenBucket } from '../token-bucket.js';

type Limits = Pick<Config, 'maxConnections' | 'maxConnectionsPerIp'>;

/** Addresses are counted by hash. The rare two that collide share one allowance. */
const BUCKETS = 65_536;
const TOTAL = BUCKETS;
const ROW_LENGTH = BUCKETS + 1;

/** Counters that several threads share. Each writes its own row, and reads the sum of all. */
export interface SharedCounts {
  readonly buffer: SharedArrayBuffer;
  readonly row: number;
}

export function newCounts(threads: number): SharedCounts {
  return { buffer: new SharedArrayBuffer(4 * ROW_LENGTH * threads), row: 0 };
}

/** Counts connections, in all and by address. */
export class Admission {
  readonly buffer: SharedArrayBuffer;
  readonly #cells: Int32Array;
  readonly #ownRow: number;
  readonly #logLines = new TokenBucket(1, 10);

  constructor(
    private readonly limits: Limits,
    private readonly log: Logger,
    { buffer, row }: SharedCounts = newCounts(1),
  ) {
    this.buffer = buffer;
    this.#cells = new Int32Array(buffer);
    this.#ownRow = row * ROW_LENGTH;
  }

  get count(): number {
    return this.#sum(TOTAL);
  }

  /** Takes a place, and returns the function that gives it back. Returns nothing if there is none. */
  enter(address: string | undefined): (() => void) | undefined {
    const bucket = address === undefined ? undefined : bucketOf(address);
    // Counted first, so that two threads cannot both take the last place.
    this.#add(bucket, 1);
    let inside = true;
    const leave = (): void => {
      if (inside) this.#add(bucket, -1);
      inside = false;
    };
    const setting = this.#limitPassed(bucket);
    if (!setting) return leave;
    leave();
    if (this.#logLines.take()) this.log.warn({ address }, `Refused a connection: ${setting}`);
    return undefined;
  }

  /** Gives back the places of a thread that has ended. */
  clear(row: number): void {
    this.#cells.fill(0, row * ROW_LENGTH, (row + 1) * ROW_LENGTH);
  }

  #limitPassed(bucket: number | undefined): string | undefined {
    const { maxConnections, maxConnectionsPerIp: perAddress } = this.limits;
    if (this.count > maxConnections) return `MAX_CONNECTIONS is ${maxConnections}`;
    const crowded = perAddress > 0 && bucket !== undefined && this.#sum(bucket) > perAddress;
    return crowded ? `MAX_CONNECTIONS_PER_IP is ${perAddress}` : undefined;
  }

  #add(bucket: number | undefined, change: 1 | -1): void {
    Atomics.add(this.#cells, this.#ownRow + TOTAL, change);
    if (bucket !== undefined) Atomics.add(this.#cells, this.#ownRow + bucket, change);
  }

  #sum(column: number): number {
    let sum = 0;
    for (let at = column; at < this.#cells.length; at += ROW_LENGTH) {
      sum += Atomics.load(this.#cells, at);
    }
    return sum;
  }
}

function bucketOf(address: string): number {
  return createHash('sha256').update(networkOf(address)).digest().readUInt16LE();
}
