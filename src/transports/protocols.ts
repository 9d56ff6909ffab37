import type { Socket } from 'node:net';
import { Admission } from '../gateway/admission.js';
import type { Backend } from '../gateway/context.js';
import type { TransportHost } from '../gateway/transport.js';
import { TrustedProxies } from './proxies.js';
import { ReadPacer } from './read-pacer.js';
import { publicSite } from './site.js';
import type { SocketProtocol } from './socket-transport.js';
import { tcpProtocol } from './tcp.js';
import { secured } from './tls.js';
import { unityWebProtocol } from './unity-transport/websocket.js';
import type { WebOptions } from './upgrade.js';
import { webProtocol } from './websocket.js';

/** A browser opens several connections for one page, so low limits for players do not apply. */
const MIN_VISITORS = 64;

export type Protocols = Readonly<Record<'tcp' | 'websocket', SocketProtocol>>;

interface Surroundings extends Omit<WebOptions, 'site'> {
  /** Puts a protocol inside TLS, if that is on. */
  secure<Host>(protocol: SocketProtocol<Host>): SocketProtocol<Host>;
}

/** What is spoken on PORT and on HTTP_PORT. */
export function socketProtocols(backend: Backend): Protocols {
  const { secure, ...web } = surroundings(backend);
  const pacer = new ReadPacer();
  return {
    tcp: secure(tcpProtocol(pacer)),
    websocket: secure(webProtocol({ ...web, site: publicSite(backend) }, pacer)),
  };
}

/** What is spoken over TCP on UNITY_TRANSPORT_PORT. */
export function unitySocketProtocol(backend: Backend): SocketProtocol<TransportHost> {
  const { secure, ...web } = surroundings(backend);
  return secure(unityWebProtocol(web));
}

function surroundings(backend: Backend): Surroundings {
  const { maxConnections, maxConnectionsPerIp, trustedProxies, tlsCert } = backend.config;
  const proxies = new TrustedProxies(trustedProxies);
  // Sockets that are not players yet, being in a handshake or plain HTTP, have limits of their own.
  const admission = new Admission(
    {
      maxConnections: Math.max(maxConnections, MIN_VISITORS),
      maxConnectionsPerIp: maxConnectionsPerIp && Math.max(maxConnectionsPerIp, MIN_VISITORS),
    },
    backend.log,
  );
  const visitors = ({ remoteAddress = '' }: Socket): (() => void) | undefined =>
    admission.enter(proxies.includes(remoteAddress) ? undefined : remoteAddress);
  return {
    visitors,
    proxies,
    secure: (protocol) => (tlsCert ? secured(protocol, backend, visitors) : protocol),
  };
}
