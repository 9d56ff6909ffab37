import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { LIMITS } from '#src/protocol/limits';
import { scrape } from '../admin/fixtures.js';
import { startServer } from '../support/server.js';

it('counts what is refused before it reaches a listener', async () => {
  const started = await startServer();
  const wordy = await started.connect({ transport: 'websocket' });
  wordy.write(Buffer.alloc(4 * LIMITS.frameBytes + 1));
  await wordy.closed();

  const idlers = Array.from({ length: 65 }, () => connect(started.server.ports.http, '127.0.0.1'));
  for (const idler of idlers) onTestFinished(() => void idler.destroy());
  await Promise.any(idlers.map((idler) => once(idler, 'close')));
  expect(await scrape(started)).toMatchObject({
    'refusals_total{code="too_large"}': 1,
    'refusals_total{code="too_many_connections"}': 1,
  });
});
