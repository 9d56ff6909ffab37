import { describe, expect, test } from 'vitest';
import { BANK, call } from '../game/bank.js';
import { createDatabase, dialects } from '../support/database.js';
import { startProcess } from '../support/process.js';
import { startServer, writeGame } from '../support/server.js';

const NAMES = ['ann', 'bob', 'cat', 'dan'];
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** Everybody's coins, once it is certain that they are those that the two vaults lack. */
async function audit(server) {
  const players = await Promise.all(NAMES.map((name) => server.join(name)));
  const looks = await Promise.all(players.map((player) => call(player, 'look')));
  await players[0].request('join_channel', '2');
  const vaults = [looks[0].vault, (await call(players[0], 'look')).vault];
  const purses = looks.map(({ coins }) => coins);
  expect(sum([...purses, ...vaults])).toBe(0);
  return purses;
}

/** Takes coins and changes channel until the connection ends. Notes the last `ok` of each player. */
async function keepBusy(server, message: string, enough: number) {
  const players = await Promise.all(NAMES.map((name) => server.join(name)));
  const acknowledged = NAMES.map(() => 0);
  const work = async (player, index) => {
    for (let round = 0; ; round++) {
      for (let n = 0; n <= index; n++) player.send(message);
      for (let n = 0; n <= index; n++) {
        const { result, args } = await player.next(message);
        if (result === 'ok') acknowledged[index] = Number(args);
      }
      if (round % 2 === index % 2) player.send('go', 1 + ((round >> 1) % 2));
    }
  };
  const ended = Promise.allSettled(players.map(work));
  await players[0].until(() => acknowledged[0] >= enough);
  return { acknowledged, ended };
}

describe.each(dialects)('on %s', (dialect) => {
  const settings = async () => ({
    ...(await createDatabase(dialect)),
    game: await writeGame(BANK),
    channelCount: 2,
  });

  test('every acknowledged durable message survives kill -9, and no coin exists twice', async () => {
    const { databaseUrl, dataDir, game } = await settings();
    const env = { DATABASE_URL: databaseUrl, DATA_DIR: dataDir, GAME: game, CHANNEL_COUNT: 2 };
    let server = await startProcess({ env });
    for (const enough of [6, 15]) {
      const { acknowledged, ended } = await keepBusy(server, 'keep', enough);
      await server.stop('SIGKILL');
      await ended;
      server = await startProcess({ env });
      for (const [index, coins] of (await audit(server)).entries()) {
        expect(coins).toBeGreaterThanOrEqual(acknowledged[index]);
      }
    }
  });

  test('a shutdown amid moves saves all that was answered', async () => {
    const options = await settings();
    const first = await startServer(options);
    const { acknowledged, ended } = await keepBusy(first, 'take', 8);
    await first.server.stop();
    await ended;
    for (const [index, coins] of (await audit(await startServer(options))).entries()) {
      expect(coins).toBeGreaterThanOrEqual(acknowledged[index]);
    }
  });

  test('state, server entities and player data come back after a restart', async () => {
    const options = await settings();
    const first = await startServer(options);
    const before = await first.join('ann');
    const chest = await call(before, 'push', 0.1);
    await before.spawn();
    await call(before, 'take');
    await first.server.stop();

    const after = await (await startServer(options)).join('ann');
    const visits = ['+ann', '-ann', '+ann'];
    expect(await call(after, 'look')).toMatchObject({ vault: -1, coins: 1, visits });
    expect(await after.sees()).toEqual({ [chest]: { x: 0.1, y: 2, z: 3 } });
  });

  test('data is never stale or doubled across moves and instant logins', async () => {
    const server = await startServer(await settings());
    for (let round = 1; round <= 16; round++) {
      const ann = await server.join('ann', { hello: round % 2 === 0 });
      if (round % 4 === 0) await ann.request('join_channel', '2');
      expect(await call(ann, 'take')).toBe(round);
      // The next login meets a session that is playing, moving, away or leaving.
      if (round % 3 === 0) await call(ann, 'go', 2);
      if (round % 5 < 2) ann.close();
    }
    expect(await audit(server)).toEqual([16, 0, 0, 0]);
  });
});
