import { networkOf } from '../auth/attempt-limit.js';
import type { Config } from '../config.js';
import type { Logger } from '../log.js';
import { TokenBucket } from '../token-bucket.js';

type Limits = Pick<Config, 'maxConnections' | 'maxConnectionsPerIp'>;

/** Counts connections, in all and by address. */
export class Admission {
  readonly #byAddress = new Map<string, number>();
  readonly #logLines = new TokenBucket(1, 10);
  #count = 0;

  constructor(
    private readonly limits: Limits,
    private readonly log: Logger,
    private readonly onRefusal?: () => void,
  ) {}

  get count(): number {
    return this.#count;
  }

  /** Takes a place, and returns the function that gives it back. Returns nothing if there is none. */
  enter(address: string | undefined): (() => void) | undefined {
    const setting = this.#limitReached(address);
    if (setting) {
      this.onRefusal?.();
      if (this.#logLines.take()) this.log.warn({ address }, `Refused a connection: ${setting}`);
      return undefined;
    }
    let inside = true;
    this.#add(address, 1);
    return () => {
      if (inside) this.#add(address, -1);
      inside = false;
    };
  }

  #limitReached(address: string | undefined): string | undefined {
    const { maxConnections, maxConnectionsPerIp: perAddress } = this.limits;
    if (this.#count >= maxConnections) return `MAX_CONNECTIONS is ${maxConnections}`;
    const fromThere = address === undefined ? 0 : (this.#byAddress.get(networkOf(address)) ?? 0);
    if (perAddress > 0 && fromThere >= perAddress) return `MAX_CONNECTIONS_PER_IP is ${perAddress}`;
    return undefined;
  }

  #add(address: string | undefined, change: 1 | -1): void {
    this.#count += change;
    if (address === undefined) return;
    const key = networkOf(address);
    const count = (this.#byAddress.get(key) ?? 0) + change;
    if (count > 0) this.#byAddress.set(key, count);
    else this.#byAddress.delete(key);
  }
}
