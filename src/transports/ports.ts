import type { Config } from '../config.js';
import { Admission } from '../gateway/admission.js';
import type { Backend } from '../gateway/context.js';
import type { Transport } from '../gateway/transport.js';
import { Port } from './port.js';
import { publicSite } from './site.js';
import { SocketTransport } from './socket-transport.js';
import { serveTcp } from './tcp.js';
import { webHandler } from './websocket.js';

/** A browser opens several connections for one page, so low limits for players do not apply. */
const MIN_VISITORS = 64;

export interface Ports {
  readonly tcp: Port;
  readonly http: Port;
  readonly admin: Port;
}

export function configuredPorts(config: Config): Ports {
  return {
    tcp: new Port(config.host, config.port, 'PORT'),
    http: new Port(config.host, config.httpPort, 'HTTP_PORT'),
    admin: new Port(config.adminHost, config.adminPort, 'ADMIN_PORT', 'ADMIN_HOST'),
  };
}

export function networkTransports(ports: Ports, backend: Backend): Transport[] {
  const { maxConnections, maxConnectionsPerIp } = backend.config;
  const limits = {
    maxConnections: Math.max(maxConnections, MIN_VISITORS),
    maxConnectionsPerIp: maxConnectionsPerIp && Math.max(maxConnectionsPerIp, MIN_VISITORS),
  };
  const web = webHandler({
    site: publicSite(backend),
    visitors: new Admission(limits, backend.log),
  });
  return [
    new SocketTransport('tcp', ports.tcp, serveTcp),
    new SocketTransport('websocket', ports.http, web),
  ];
}
