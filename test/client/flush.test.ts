import { expect, test } from 'vitest';
import { startServer } from '../support/server.js';
import { join } from './support.js';

test('flush sends an update at once, and nothing when nothing has changed', async () => {
  const { server } = await startServer();
  const client = await join(`ws://127.0.0.1:${server.ports.http}`, 'ann');
  const hero = await client.spawn({ position: { x: 0, y: 0, z: 0 } });
  const flushed = () => {
    const before = client.stats.bytesOut;
    client.flush();
    return client.stats.bytesOut - before;
  };
  for (const x of [1, 2, 3]) {
    hero.update({ position: { x, y: 0, z: 0 } });
    expect(flushed()).toBeGreaterThan(0);
  }
  expect(flushed()).toBe(0);
  await expect.poll(() => client.entities.get(hero.id)?.position.x).toBe(3);
});
