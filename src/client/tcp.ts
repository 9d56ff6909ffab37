import { connect } from 'node:net';
import type { ClientTransport } from './transport.js';

export function tcpTransport({ hostname, port }: URL): ClientTransport {
  // A URL keeps the brackets around an IPv6 address.
  const host = hostname.replace(/^\[|\]$/g, '');
  return {
    connect(receiver) {
      const socket = connect({ host, port: Number(port), noDelay: true })
        .on('connect', () => receiver.opened())
        .on('data', (bytes) => receiver.data(bytes))
        .on('error', (error: NodeJS.ErrnoException) => receiver.closed(error.message || error.code))
        .on('close', () => receiver.closed());
      return { send: (frame) => socket.write(frame), close: () => socket.destroy() };
    },
  };
}
