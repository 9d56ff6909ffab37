import { writeFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { VERSION } from '#src/version';
import { createDatabase, dialects } from '../support/database.js';
import { startProxy } from '../support/proxy.js';
import { startServer, type TestServer, writeGame } from '../support/server.js';
import { get, scrape } from './fixtures.js';

const READY = { status: 200, ready: true, problems: [] };
const notReady = (problem: string) => ({ status: 503, ready: false, problems: [problem] });

async function readyz({ server }: TestServer) {
  const response = await fetch(`http://127.0.0.1:${server.ports.admin}/readyz`);
  return { status: response.status, ...(await response.json()) };
}

test('it is ready while any channel runs, and alive even when none does', async () => {
  const failing = (ids: string) =>
    `export default { onTick(channel) { if ('${ids}'.includes(channel.id)) throw new Error('No'); } };`;
  const game = await writeGame(failing('12'));
  const it = await startServer({ game, channelCount: 2 });
  await expect.poll(() => readyz(it)).toEqual(notReady('no channel is running'));
  expect(await get(it, '/healthz')).toEqual({ ok: true });

  await writeFile(game, failing('1'));
  expect((await it.admin('POST', '/api/channels/2/restart')).status).toBe(200);
  expect(await readyz(it)).toEqual(READY);
  expect(await get(it, '/api/status')).toMatchObject({ channels: 2, failedChannels: ['1'] });
  expect(await scrape(it)).toMatchObject({
    'channel_up{channel="1"}': 0,
    'channel_up{channel="2"}': 1,
  });
});

test.runIf(dialects.includes('mysql'))(
  'it is not ready while the database is down, and save lag grows until it is back',
  async () => {
    const proxy = await startProxy((await createDatabase('mysql')).databaseUrl);
    const it = await startServer({ databaseUrl: proxy.url });
    const alice = await it.join('alice');
    const lag = async () => (await scrape(it))['save_lag_seconds{channel="1"}'];

    proxy.cut();
    alice.close();
    await expect.poll(() => readyz(it)).toEqual(notReady('the database is down'));
    await expect.poll(lag).toBeGreaterThan(0.1);
    expect((await scrape(it)).database_up).toBe(0);
    const ban = await it.admin('POST', '/api/players/ban', { name: 'alice' });
    expect([ban.status, (await ban.json()).error]).toEqual([503, 'database_unavailable']);

    proxy.restore();
    await expect.poll(() => readyz(it)).toEqual(READY);
    await expect.poll(lag).toBe(0);
  },
);

test('/status counts players for anyone, and /readyz stops saying yes once a stop begins', async () => {
  const it = await startServer();
  await it.join('alice');
  const site = `http://127.0.0.1:${it.server.ports.http}`;
  expect(await (await fetch(`${site}/status`)).json()).toEqual({ players: 1, version: VERSION });
  expect((await fetch(`${site}/api/players`)).status).toBe(404);
  expect(await readyz(it)).toEqual(READY);

  const stopped = it.server.stop();
  const answer = await readyz(it).catch(() => 'closed');
  expect(['closed', notReady('the server is starting or stopping')]).toContainEqual(answer);
  await stopped;
});
