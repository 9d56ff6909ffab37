import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import proxyAddr from 'proxy-addr';

/** The proxies whose word on a client's address is taken: TRUSTED_PROXIES. */
export class TrustedProxies {
  readonly #trusts: (address: string, hop: number) => boolean;

  constructor(list: string | undefined) {
    this.#trusts = proxyAddr.compile(list?.split(',').map((entry) => entry.trim()) ?? []);
  }

  includes(address: string): boolean {
    return this.#trusts(address, 0);
  }

  /** The first address from the right of X-Forwarded-For that is no trusted proxy's. */
  clientOf(request: IncomingMessage): string {
    const address = withoutPort(proxyAddr(request, (hop) => this.includes(withoutPort(hop))));
    return isIP(address) ? address : (request.socket.remoteAddress ?? '');
  }
}

/** Some proxies add the port to each address. */
function withoutPort(address = ''): string {
  return address.replace(/^([\d.]+|\[.*\]):\d+$/, '$1').replace(/^\[(.*)\]$/, '$1');
}
