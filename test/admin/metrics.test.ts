import { readFile, writeFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { Metrics } from '#src/metrics';
import { startServer, writeGame } from '../support/server.js';
import { GAME, get, scrape } from './fixtures.js';

test('the metrics follow logins, play, refusals, crashes and restarts', async () => {
  const it = await startServer({ game: await writeGame(GAME), channelCount: 2 });
  const before = await scrape(it);
  expect(before).toMatchObject({
    connections: 0,
    database_up: 1,
    login_duration_seconds_count: 0,
    'players{channel="1"}': 0,
    'channel_up{channel="1"}': 1,
    'bytes_total{direction="in"}': 0,
  });

  const alice = await it.join('alice');
  await alice.spawn();
  await alice.request('no_such_request');
  await alice.request('explode');
  await it.admin('POST', '/api/channels/1/restart');
  await it.admin('POST', '/api/channels/2/stop');
  const received = alice.socket.bytesRead;

  const after = await scrape(it);
  expect(after).toMatchObject({
    connections: 1,
    login_duration_seconds_count: 1,
    'players{channel="1"}': 1,
    'entities{channel="1"}': 1,
    'bytes_total{direction="in"}': alice.socket.bytesWritten,
    'refusals_total{code="unknown_request"}': 1,
    'refusals_total{code="channel_crashed"}': 1,
    'channel_restarts_total{channel="1",cause="throw"}': 1,
    'channel_restarts_total{channel="1",cause="operator"}': 1,
    'channel_restarts_total{channel="1",cause="hang"}': 0,
    'actor_crashes_total{supervisor="root"}': 0,
  });
  expect(after['bytes_total{direction="out"}']).toBeGreaterThanOrEqual(received);
  for (const name of [
    'tick_duration_seconds_count{channel="1"}',
    'tick_duration_seconds_sum{channel="1"}',
    'tick_lateness_seconds_count',
    'process_cpu_seconds_total',
    'nodejs_eventloop_active_seconds_total',
  ]) {
    expect(after[name], name).toBeGreaterThan(before[name] ?? 0);
  }
  expect(after.process_resident_memory_bytes).toBeGreaterThan(0);
  expect(Object.keys(after).filter((name) => name.includes('channel="2"'))).toEqual([]);

  const [crash] = await get(it, '/api/crashes');
  expect(crash).toMatchObject({ channel: '1', cause: 'throw', player: 'alice' });
  expect(crash.stack.split('\n').at(-1)).toContain('game.ts:7');

  alice.close();
  await expect
    .poll(() => scrape(it))
    .toMatchObject({ connections: 0, 'players{channel="1"}': 0, 'entities{channel="1"}': 0 });
});

test('mailbox depth shows the inputs that wait behind a stuck tick', async () => {
  const game = await writeGame(`import { existsSync } from 'node:fs';
    export default { messages: { wait: { handle(channel, player, file) {
      while (!existsSync(file)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    } } } };`);
  const it = await startServer({ game });
  const alice = await it.join('alice');
  const depth = async () => (await scrape(it))['mailbox_depth{channel="1"}'];
  const signal = JSON.stringify(`${game}.go`);
  await expect
    .poll(() => {
      alice.send('wait', signal);
      return depth();
    })
    .toBeGreaterThan(2);
  await writeFile(`${game}.go`, '');
  await expect.poll(depth).toBe(0);
});

test('docs/operations.md explains every metric', async () => {
  const page = await readFile('docs/operations.md', 'utf8');
  for (const { name } of new Metrics().registry.getMetricsAsArray()) {
    expect(page).toContain(`\`${name}\``);
  }
});
