import type { Backend } from '../gateway/context.js';
import { TrustedProxies } from './proxies.js';
import type { ReadPacer } from './read-pacer.js';
import { publicSite } from './site.js';
import type { SocketProtocol } from './socket-transport.js';
import { tcpProtocol } from './tcp.js';
import { secured } from './tls.js';
import { unityWebProtocol } from './unity-transport/websocket.js';
import type { WebOptions } from './upgrade.js';
import { Visitors } from './visitors.js';
import { webProtocol } from './websocket.js';

export type Protocols = Readonly<Record<'tcp' | 'websocket', SocketProtocol>>;

interface Surroundings extends Omit<WebOptions, 'site'> {
  /** Puts a protocol inside TLS, if that is on. */
  secure(protocol: SocketProtocol): SocketProtocol;
}

/** What is spoken on PORT and on HTTP_PORT. */
export function socketProtocols(backend: Backend, pacer: ReadPacer): Protocols {
  const { secure, ...web } = surroundings(backend);
  return {
    tcp: secure(tcpProtocol(pacer)),
    websocket: secure(webProtocol({ ...web, site: publicSite(backend) }, pacer)),
  };
}

/** What is spoken over TCP on UNITY_TRANSPORT_PORT. */
export function unitySocketProtocol(backend: Backend): SocketProtocol {
  const { secure, ...web } = surroundings(backend);
  return secure(unityWebProtocol(web));
}

function surroundings(backend: Backend): Surroundings {
  const { trustedProxies, tlsCert } = backend.config;
  const proxies = new TrustedProxies(trustedProxies);
  const visitors = new Visitors(backend, proxies);
  return {
    visitors,
    proxies,
    secure: (protocol) => (tlsCert ? secured(protocol, backend, visitors) : protocol),
  };
}
