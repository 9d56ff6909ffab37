import { once } from 'node:events';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { startServer } from '../support/server.js';

test('frames that no listener sees are limited too', async () => {
  const { server } = await startServer();
  async function closeCodeAfter(count: number, send: (socket: WebSocket) => void) {
    const socket = new WebSocket(`ws://127.0.0.1:${server.ports.http}`);
    await once(socket, 'open');
    socket.ping();
    await once(socket, 'pong');
    for (let i = 0; i < count; i++) send(socket);
    return (await once(socket, 'close'))[0];
  }
  expect(await closeCodeAfter(200, (socket) => socket.ping())).toBe(1006);
  expect(await closeCodeAfter(200, (socket) => socket.pong())).toBe(1006);
  expect(await closeCodeAfter(4097, (socket) => socket.send('x', { fin: false }))).toBe(1008);
});
