import { createSocket } from 'node:dgram';
import { EventEmitter, once } from 'node:events';
import { connect } from 'node:net';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';

// Clients written from the wire formats, with none of the server's code. All bytes are in hex.

export const bytesOf = (hex: string) => Buffer.from(hex.replaceAll(' ', ''), 'hex');
export const hexOf = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');

export function int32(value: number) {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32LE(value);
  return hexOf(bytes);
}

/** A UniNetworking message. */
export function message(id: number, body = '') {
  return `${int32(4 + body.length / 2)}0000${int32(id).slice(0, 4)}${body}`;
}
export const GOODBYE = '020000000100';

export const TOKEN = '0123456789abcdef';
export const unity = (token = TOKEN) => ({
  connect: `5554500101${token}`,
  accept: `5554500102${token}`,
  data: (payload: string, pipeline = '00') => `01${token}${pipeline}${payload}`,
  disconnect: `02${token}`,
  heartbeat: `03${token}`,
});

function inbox() {
  const waiting: string[] = [];
  const events = new EventEmitter();
  return {
    push(bytes: Uint8Array) {
      if (hexOf(bytes) !== unity().heartbeat) waiting.push(hexOf(bytes));
      events.emit('bytes');
    },
    /** The next frame or datagram that is no heartbeat. */
    async next() {
      while (waiting.length === 0) await once(events, 'bytes');
      return waiting.shift();
    },
  };
}

export async function uniClient(port: number) {
  const socket = connect({ host: '127.0.0.1', port, noDelay: true });
  onTestFinished(() => void socket.destroy());
  const { push, next } = inbox();
  let held = Buffer.alloc(0);
  socket.on('data', (bytes) => {
    held = Buffer.concat([held, bytes]);
    while (held.length >= 4 && held.length >= 4 + held.readInt32LE()) {
      push(held.subarray(0, 4 + held.readInt32LE()));
      held = held.subarray(4 + held.readInt32LE());
    }
  });
  const closed = new Promise((resolve) => socket.on('error', () => {}).once('close', resolve));
  await once(socket, 'connect');
  const send = (hex: string) => new Promise((resolve) => socket.write(bytesOf(hex), resolve));
  return { send, next, closed, socket };
}

export async function udpClient(port: number) {
  const socket = createSocket('udp4');
  onTestFinished(() => void socket.close());
  const { push, next } = inbox();
  await once(socket.on('message', push).bind(0, '127.0.0.1'), 'listening');
  const send = (hex: string) =>
    new Promise((resolve) => socket.send(bytesOf(hex), port, '127.0.0.1', resolve));
  return { send, next, socket };
}

export async function webClient(port: number) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}`);
  onTestFinished(() => socket.terminate());
  const { push, next } = inbox();
  await once(socket.on('message', push), 'open');
  const send = (hex: string) => socket.send(bytesOf(hex));
  return { send, next, socket, closed: once(socket, 'close') };
}
