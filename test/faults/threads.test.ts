import { writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { startProcess } from '../support/process.js';
import { writeGame } from '../support/server.js';
import { expectUnbroken, FAULTY_GAME, isCrash, startFaultyServer } from './faulty-game.js';

async function joinChannel(join, name, channel) {
  const player = await join(name);
  await player.request('join_channel', channel);
  return player;
}

it('a channel on another thread plays on while one is stuck', async () => {
  const { join, server, channel, crashes, witness } = await startFaultyServer({
    channelCount: 2,
    hangTimeout: 2000,
  });
  const stuck = await joinChannel(join, 'ann', '2');
  const { epoch } = await channel('1');
  const poison = stuck.request('now', { fault: 'loop' });
  await witness.ticks(10);
  expect((await witness.request('count')).args).toBe('1');
  expect(crashes()).toEqual([]);
  expect((await poison).args).toBe('channel_crashed');
  expect(await server.channels()).toMatchObject([{ epoch, restarts: 0 }, { restarts: 1 }]);
});

it('those who shared a thread with a culprit are restored, and part from it', async () => {
  const { join, server, witness, crashes, expectUnharmed } = await startFaultyServer({
    channelCount: 3,
    channelThreads: 1,
  });
  const ann = await joinChannel(join, 'ann', '2');
  const replies = await Promise.all([
    ann.request('promise', { fault: 'loop' }),
    witness.request('count'),
  ]);
  expect(replies.map(({ args }) => args)).toEqual(['channel_crashed', '1']);
  expect(crashes()).toMatchObject([{ channel: '2', cause: 'hang' }]);
  const [first, second, third] = (await server.channels()).map(({ thread }) => thread);
  expect(first).toBe(third);
  expect(second).not.toBe(first);
  await expectUnharmed();
});

it('culprits get at most CHANNEL_THREADS further threads', async () => {
  const { join, server, expectUnharmed } = await startFaultyServer({
    channelCount: 4,
    channelThreads: 1,
  });
  for (const id of ['2', '3', '4']) {
    const player = await joinChannel(join, `in-${id}`, id);
    expect((await player.request('now', { fault: 'exit' })).args).toBe('channel_crashed');
  }
  const [sound, ...culprits] = (await server.channels()).map(({ thread }) => thread);
  expect(new Set(culprits).size).toBe(1);
  expect(culprits).not.toContain(sound);
  await expectUnharmed();
});

it('a timer that a channel left behind on a shared thread is logged when it throws', async () => {
  const { join, server, game, channel, nextCrash, expectUnharmed } = await startFaultyServer({
    channelCount: 2,
    channelThreads: 1,
  });
  const ann = await joinChannel(join, 'ann', '2');
  await ann.request('trap', { file: `${game}.trap` });
  const { epoch } = await server.restartChannel('2');
  await writeFile(`${game}.trap`, '');
  expect(await nextCrash()).toMatchObject({ channel: '2', during: 'message trap' });
  await expectUnharmed();
  expect((await channel('2')).epoch).toBe(epoch);
});

it.skipIf(process.platform === 'win32')(
  'a server that is suspended in the middle of a tick kills no channel',
  async () => {
    const slowTick = 'onTick(channel) { for (const end = Date.now() + 20; Date.now() < end; );';
    const GAME = await writeGame(FAULTY_GAME.replace('onTick(channel) {', slowTick));
    const { child, join, logs } = await startProcess({ env: { GAME, HANG_TIMEOUT: 500 } });
    const ann = await join('ann', { hello: true });
    const entity = await ann.spawn();
    const since = ann.snapshots.length;
    child.kill('SIGSTOP');
    const reply = ann.request('count');
    await sleep(1500);
    child.kill('SIGCONT');
    expect((await reply).args).toBe('1');
    await ann.ticks(10);
    await expectUnbroken(ann, entity, since);
    expect(logs.filter(isCrash)).toEqual([]);
  },
);
