import { describe, expect, test } from 'vitest';
import { BANK, call } from '../game/bank.js';
import { createDatabase, dialects, queryMysql } from '../support/database.js';
import { startProxy } from '../support/proxy.js';
import { startServer, writeGame } from '../support/server.js';

async function startBehindProxy() {
  const { databaseUrl, dataDir } = await createDatabase('mysql');
  const proxy = await startProxy(databaseUrl);
  const game = await writeGame(BANK);
  const server = await startServer({ databaseUrl: proxy.url, dataDir, game, channelCount: 2 });
  const saved = async () => {
    const query =
      "select data, world from accounts, channels where name = 'ann' and channels.id = '1'";
    const [{ data, world }] = await queryMysql(databaseUrl, query);
    return { coins: JSON.parse(data).coins, vault: JSON.parse(world).state.vault };
  };
  return { server, proxy, saved };
}

describe.runIf(dialects.includes('mysql'))('while MySQL is down', () => {
  test('play and resume go on, what needs it is refused, and saving catches up', async () => {
    const { server, proxy, saved } = await startBehindProxy();
    const old = await server.join('ann', { hello: true });
    await call(old, 'keep');
    proxy.cut();
    await call(old, 'take');
    await server.logEntry(({ msg }) => msg.includes('The database is down'));

    const ann = await server.connect({ hello: true });
    expect((await ann.request('resume', { token: old.session.token })).result).toBe('ok');
    expect((await ann.request('keep')).args).toBe('database_unavailable');
    expect((await ann.request('join_channel', '2')).args).toBe('database_unavailable');
    expect((await server.admin('POST', '/api/channels/1/stop')).ok).toBe(false);
    expect(await call(ann, 'take')).toBe(3);
    expect(await saved()).toEqual({ coins: 1, vault: -1 });

    proxy.restore();
    await expect.poll(saved).toEqual({ coins: 3, vault: -3 });
    expect(await call(await server.join('bob'), 'look')).toMatchObject({ id: '1', vault: -3 });
  });

  test('a durable message that has run is answered not_saved_yet, and a leaver loses nothing', async () => {
    const { server, proxy, saved } = await startBehindProxy();
    const ann = await server.join('ann');
    await call(ann, 'keep');
    proxy.blackHole();
    expect(await ann.request('keep')).toMatchObject({ result: 'error', args: 'not_saved_yet' });
    ann.close();
    proxy.cut();
    proxy.restore();
    await expect.poll(saved).toEqual({ coins: 2, vault: -2 });
    expect((await call(await server.join('ann'), 'look')).coins).toBe(2);
  });
});
