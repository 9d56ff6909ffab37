import { once } from 'node:events';
import { createServer, type Server } from 'node:net';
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

/** Fails with one line unless all can be had at once. Only the system knows which hosts overlap. */
export async function probePorts(ports: Ports): Promise<void> {
  const held = new Map<Port, Server>();
  try {
    for (const port of Object.values(ports)) {
      if (!port?.number) continue;
      const twin = [...held.keys()].find(({ number }) => number === port.number);
      const server = createServer((socket) => socket.destroy());
      await port.bind(server).catch((error: Error) => {
        if (!twin) throw error;
        throw new Error(
          `${twin.setting} and ${port.setting} are both ${port.number}: give each its own`,
        );
      });
      held.set(port, server);
    }
    const udp = ports.unityTransport;
    if (udp?.number) await once((await udp.bindUdp()).close(), 'close');
  } finally {
    await Promise.all(Array.from(held.values(), (server) => once(server.close(), 'close')));
  }
}

export function networkTransports(
  ports: Ports,
  protocols: Protocols,
  backend: Backend,
): Transport[] {
  const { tcp, http, uninetworking, unityTransport } = ports;
  return [
    new SocketTransport('tcp', tcp, protocols.tcp),
    new SocketTransport('websocket', http, protocols.websocket),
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
