import type { Config } from '../config.js';
import type { Transport } from '../gateway/transport.js';
import { Port } from './port.js';
import type { Protocols } from './protocols.js';
import { SocketTransport } from './socket-transport.js';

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

export function networkTransports(ports: Ports, protocols: Protocols): Transport[] {
  return [
    new SocketTransport('tcp', ports.tcp, protocols.tcp),
    new SocketTransport('websocket', ports.http, protocols.websocket),
  ];
}
