import { expect, it } from 'vitest';
import { startServer, writeGame } from '../support/server.js';
import { atLineOf, CAUSES, isCrash, startFaultyServer } from './faulty-game.js';

const PLACES = { overflow: 'const dive' };
const placeOf = (fault) => atLineOf(PLACES[fault] ?? `  ${fault}() {`);

it.each(['now', 'promise'])(
  'a message that faults (%s) is undone and refused, and those around it run once',
  async (message) => {
    const { join, witness, nextCrash, crashes, expectUnharmed } = await startFaultyServer();
    const counts = [];
    for (const [fault, cause] of Object.entries(CAUSES)) {
      const player = await join(fault, { hello: fault.length % 2 === 0 });
      const [before, poison, after, other] = await Promise.all([
        player.request('count'),
        player.request(message, { fault }),
        player.request('count'),
        witness.request('count'),
      ]);
      expect(poison).toMatchObject({ result: 'error', args: 'channel_crashed' });
      expect(Number(before.args)).toBeLessThan(Number(after.args));
      counts.push(...[before, after, other].map(({ args }) => Number(args)));
      expect(await nextCrash()).toMatchObject({
        channel: '1',
        cause: message === 'promise' && cause === 'throw' ? 'unhandled' : cause,
        during: `message ${message}`,
        player: fault,
        stack: placeOf(fault),
      });
    }
    expect(counts.sort((a, b) => a - b)).toEqual(Array.from({ length: 15 }, (_, i) => i + 1));
    expect(crashes()).toHaveLength(5);
    await expectUnharmed();
  },
);

it("a fault in a message's timer keeps what was acknowledged, and names the player", async () => {
  const { join, nextCrash, channel, expectUnharmed } = await startFaultyServer();
  let count = 0;
  for (const fault of Object.keys(CAUSES)) {
    const player = await join(fault);
    expect((await player.request('count')).args).toBe(`${++count}`);
    await player.request('timer', { fault });
    expect(await nextCrash()).toMatchObject({
      during: 'message timer',
      player: fault,
      stack: placeOf(fault),
    });
    expect((await player.request('count')).args).toBe(`${++count}`);
  }
  expect(await channel()).toMatchObject({ status: 'running', restarts: 5 });
  await expectUnharmed();
});

it('a task that loops or exits is not run again, and its done hears of it once', async () => {
  const { join, nextCrash, crashes, expectUnharmed } = await startFaultyServer();
  const player = await join('ann');
  const outcomes = async () => JSON.parse((await player.request('state')).args).outcomes;
  let expected = 0;
  for (const [task, fault] of [
    ['now', 'loop'],
    ['later', 'loop'],
    ['later', 'exit'],
  ]) {
    expect((await player.request('task', { task, fault })).result).toBe('ok');
    expect(await nextCrash()).toMatchObject({ during: `task ${task}`, player: 'ann' });
    expected++;
    await expect.poll(outcomes).toHaveLength(expected);
  }
  await expectUnharmed();
  expect(await outcomes()).toEqual(['interrupted', 'interrupted', 'interrupted']);
  expect(crashes()).toHaveLength(3);
});

it.each([
  ['now', 'throw'],
  ['promise', 'loop'],
])('a player who keeps sending poison (%s, %s) is kicked and kept out', async (message, fault) => {
  const { join, logs, channel, expectUnharmed } = await startFaultyServer();
  const player = await join('mallory', { hello: true });
  for (let i = 0; i < 4; i++) {
    expect((await player.request(message, { fault })).args).toBe('channel_crashed');
  }
  player.send(message, { fault });
  expect((await player.next('close')).args).toContain('kicked');
  await expect(join('mallory')).rejects.toThrow('quarantined');
  await expectUnharmed();
  expect((await channel()).status).toBe('running');
  expect(logs.filter((entry) => entry.retryIn)).toEqual([]);
});

it('a message that crashed is not run again when its tick has run out of time', async () => {
  // Quick in the first attempt, and slow in the one that follows the crash.
  const game = await writeGame(`import { existsSync, writeFileSync } from 'node:fs';
    const crashed = import.meta.dirname + '/crashed';
    export default { messages: {
      before: { handle() { const end = Date.now() + 250; while (existsSync(crashed) && Date.now() < end); } },
      poison: { handle() { writeFileSync(crashed, ''); throw new Error('on purpose'); } },
    } };`);
  const { join, logs } = await startServer({ game, timeStep: 200 });
  const ann = await join('ann');
  await ann.ticks(1);
  const [, poison] = await Promise.all([ann.request('before'), ann.request('poison')]);
  expect(poison.args).toBe('channel_crashed');
  expect(logs.filter(isCrash)).toHaveLength(1);
});
