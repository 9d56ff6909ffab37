import { once } from 'node:events';
import { expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { startServer } from '../support/server.js';
import { PASSWORD } from '../support/wire-client.js';

/** The address that the server takes a player to have, given its X-Forwarded-For. */
async function addressOf(server, forwardedFor: string) {
  const headers = { 'X-Forwarded-For': forwardedFor };
  const socket = new WebSocket(`ws://127.0.0.1:${server.ports.http}`, { headers });
  await once(socket, 'open');
  const arg = JSON.stringify({ user_name: 'alice', password: PASSWORD });
  for (const request of ['register_user', 'authenticate']) {
    socket.send(JSON.stringify({ request, arg }));
  }
  const [{ address }] = await once(server, 'connected');
  socket.terminate();
  return address;
}

it("ignores a client's own X-Forwarded-For", async () => {
  const { server } = await startServer();
  expect(await addressOf(server, '203.0.113.7')).toBe('127.0.0.1');
});

it('reads X-Forwarded-For from the right, as far as the proxies are trusted', async () => {
  const { server } = await startServer({ trustedProxies: '127.0.0.1, 192.0.2.0/24' });
  expect(await addressOf(server, '198.51.100.1, 203.0.113.7, 192.0.2.9')).toBe('203.0.113.7');
  expect(await addressOf(server, '203.0.113.7:51000, 192.0.2.9:443')).toBe('203.0.113.7');
  expect(await addressOf(server, '[2001:db8::1]:51000')).toBe('2001:db8::1');
  expect(await addressOf(server, 'not an address')).toBe('127.0.0.1');
});
