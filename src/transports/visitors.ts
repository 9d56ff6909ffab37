import type { Socket } from 'node:net';
import { Admission } from '../gateway/admission.js';
import type { Backend } from '../gateway/context.js';
import type { Reception } from '../gateway/reception.js';
import type { TrustedProxies } from './proxies.js';

/** A browser opens several connections for one page, so low limits for players do not apply. */
const MIN_VISITORS = 64;

/** Bounds the sockets that are no connection yet: those in a handshake, or speaking plain HTTP. */
export class Visitors {
  readonly #admission: Admission;

  constructor(
    { config, log }: Pick<Backend, 'config' | 'log'>,
    private readonly proxies: TrustedProxies,
  ) {
    const { maxConnections, maxConnectionsPerIp } = config;
    const limits = {
      maxConnections: Math.max(maxConnections, MIN_VISITORS),
      maxConnectionsPerIp: maxConnectionsPerIp && Math.max(maxConnectionsPerIp, MIN_VISITORS),
    };
    this.#admission = new Admission(limits, log);
  }

  /** Returns the function that gives the place back. If there is no place, it ends the socket. */
  enter(socket: Socket, host: Reception): (() => void) | undefined {
    const { remoteAddress: address = '' } = socket;
    const leave = this.#admission.enter(this.proxies.includes(address) ? undefined : address);
    if (leave) return leave;
    const reason = 'Too many sockets are in a handshake, or speak plain HTTP';
    host.reportRefusal({ code: 'too_many_connections', reason, address });
    socket.destroy();
    return undefined;
  }
}
