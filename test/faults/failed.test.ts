import { rm, writeFile } from 'node:fs/promises';
import { expect, it } from 'vitest';
import { FAULTY_GAME, startFaultyServer } from './faulty-game.js';

const statusOf = async (client) => JSON.parse((await client.next('channel_status')).args).status;

/** A server whose channel 1 has failed, and fails for as long as `file` exists. */
async function startFailed(fault, options = {}) {
  const started = await startFaultyServer(options);
  const file = `${started.game}.mine`;
  const ann = await started.join('ann', { hello: true });
  await ann.request('count');
  await ann.request('mine', { file, fault });
  await writeFile(file, '');
  expect(await statusOf(ann)).toBe('failed');
  return { ...started, ann, file };
}

it('a failed channel keeps its players, backs off, and comes back on fixed code', async () => {
  const { ann, witness, game, join, logs, logEntry, channel, expectUnharmed } = await startFailed(
    'throw',
    { channelCount: 2 },
  );
  expect((await witness.request('count')).args).toBe('channel_failed');
  await expectUnharmed();

  const newcomer = await join('newcomer', { hello: true });
  expect(newcomer.session.channel).toBe('2');
  expect((await newcomer.request('count')).args).toBe('1');
  expect((await newcomer.request('join_channel', '1')).args).toBe('channel_failed');

  await logEntry((entry) => entry.msg === 'It still fails');
  expect(logs.flatMap((entry) => entry.retryIn ?? [])).toEqual([1000, 2000]);
  await writeFile(game, FAULTY_GAME.replace('existsSync(channel.state.mine)', 'false'));
  expect(await statusOf(ann)).toBe('running');
  expect((await ann.request('count')).args).toBe('2');
  expect((await channel('2')).restarts).toBe(0);
  expect(witness.lines.map(({ request }) => request)).not.toContain('channel_status');
  await expectUnharmed();
});

it('a failed channel comes back on its old code if that on disk does not load', async () => {
  const { ann, game, file } = await startFailed('exit');
  await writeFile(game, "throw new Error('half written'); export default {};");
  await rm(file);
  expect(await statusOf(ann)).toBe('running');
  expect((await ann.request('count')).args).toBe('2');
});

it('players can leave a failed channel, and the server can stop with one', async () => {
  const { ann, server } = await startFailed('reject', { channelCount: 2 });
  expect((await ann.request('join_channel', '2')).result).toBe('ok');
  expect((await ann.request('count')).args).toBe('1');
  await expect(server.stop()).resolves.toBeUndefined();
});

it('a channel fails even if its hangs come too slowly for the restart limit', async () => {
  const { crashes, expectUnharmed } = await startFailed('loop', { hangTimeout: 1700 });
  expect(crashes().map(({ cause }) => cause)).toEqual(['hang', 'hang', 'hang', 'hang']);
  await expectUnharmed();
});
