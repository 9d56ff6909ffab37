import { once } from 'node:events';
import { expect, test } from 'vitest';
import { MemoryTransport } from '#src/index';
import { startServer } from '../support/server.js';
import { join, next, open } from './support.js';

test('an embedded server reports who comes and goes, and that it has stopped', async () => {
  const memory = new MemoryTransport();
  await expect(open(memory)).rejects.toMatchObject({ code: 'connection_failed' });
  const { server, logEntry } = await startServer({ listen: false, transports: [memory] });
  expect(Object.values(server.ports).filter(Boolean)).toEqual([]);
  const seen = [];
  server.on('connected', (player) => seen.push(player));
  server.on('connected', () => JSON.parse('{'));
  server.on('disconnected', ({ name }, reason) => seen.push(`${name} ${reason}`));

  const [ann, bob, cy] = [
    await join(memory, 'ann'),
    await join(memory, 'bob'),
    await join(memory, 'cy'),
  ];
  await logEntry(({ msg }) => msg === 'A handler of "connected" threw');
  await Promise.all([once(server, 'disconnected'), ann.logOut()]);
  await Promise.all([once(server, 'disconnected'), bob.close()]);
  const [fault, state] = await Promise.all([
    once(server, 'stopped'),
    next(cy, 'state'),
    server.stop(),
  ]);

  expect(seen).toEqual([
    ...[ann, bob, cy].map(({ user }) => ({ ...user, channel: '1', address: 'memory' })),
    'ann logout',
    'bob connection_lost',
    'cy shutdown',
  ]);
  expect(fault).toEqual([undefined]);
  expect(state).toEqual(['reconnecting', { reason: 'shutdown', retryable: true }]);
  await expect(open(memory)).rejects.toMatchObject({ code: 'connection_failed' });
});
