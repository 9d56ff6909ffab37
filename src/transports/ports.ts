import type { Config } from '../config.js';
import type { Backend } from '../gateway/context.js';
import type { Transport } from '../gateway/transport.js';
import { Port } from './port.js';
import { type Protocols, unitySocketProtocol } from './protocols.js';
import { SocketTransport } from './socket-transport.js';
import { uniNetworkingProtocol } from './uninetworking/protocol.js';
import { UnityUdpTransport } from './unity-transport/udp.js';

export interface Ports {
  readonly tcp: Port;
  readonly http: Port;
  readonly admin: Port;
  readonly uninetworking?: Port;
  readonly unityTransport?: Port;
}

export function configuredPorts(config: Config): Ports {
  const optional = (number: number | undefined, setting: string): Port | undefined =>
    number === undefined ? undefined : new Port(config.host, number, setting);
  return {
    tcp: new Port(config.host, config.port, 'PORT'),
    http: new Port(config.host, config.httpPort, 'HTTP_PORT'),
    admin: new Port(config.adminHost, config.adminPort, 'ADMIN_PORT', 'ADMIN_HOST'),
    uninetworking: optional(config.uninetworkingPort, 'UNINETWORKING_PORT'),
    unityTransport: optional(config.unityTransportPort, 'UNITY_TRANSPORT_PORT'),
  };
}

/** Fails with one line if any of them cannot be had. */
export async function probePorts(ports: Ports): Promise<void> {
  for (const port of Object.values(ports)) await port?.probe();
  await ports.unityTransport?.probeUdp();
}

export function networkTransports(
  ports: Ports,
  protocols: Protocols,
  backend: Backend,
): Transport[] {
  const { tcp, http, uninetworking, unityTransport } = ports;
  return [
    new SocketTransport('tcp', tcp, ({ accept }) => protocols.tcp(accept)),
    new SocketTransport('websocket', http, ({ accept }) => protocols.websocket(accept)),
    uninetworking && new SocketTransport('uninetworking', uninetworking, uniNetworkingProtocol),
    unityTransport &&
      new SocketTransport(
        'unity-transport websocket',
        unityTransport,
        unitySocketProtocol(backend),
      ),
    unityTransport && new UnityUdpTransport(unityTransport),
  ].filter((transport) => transport !== undefined);
}
