import { join as joinPath } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/server.js';
import { entityLine } from '../support/wire-client.js';
import { atLineOf, CAUSES, startFaultyServer } from './faulty-game.js';

it.each(Object.entries(CAUSES))('every hook survives %s', async (fault, cause) => {
  // Made first, so that it is removed only after the game has stopped writing to it.
  const once = joinPath(await scratchFolder(), 'done');
  const { join, witness, nextCrash, crashes, expectUnharmed } = await startFaultyServer();
  const arm = (hook, more) => witness.request('arm', { hook, fault, ...more });
  const expectCrash = async (hook, more) =>
    expect(await nextCrash()).toMatchObject({ cause, during: `hook ${hook}`, ...more });

  await arm('onJoin', { only: 'refused' });
  await expect(join('refused')).rejects.toThrow('channel_crashed');
  await expectCrash('onJoin', { player: 'refused' });

  const ann = await join('ann');
  const entity = await ann.spawn(1);
  await arm('onUpdate', { only: 'ann' });
  ann.update(entityLine(entity, 2));
  await expectCrash('onUpdate', { player: 'ann' });
  await witness.ticks(2);
  expect((await witness.sees())[entity].x).toBe(1);

  await arm('onMoveFailed', { only: 'ann' });
  await ann.request('wander');
  await expectCrash('onMoveFailed', { player: 'ann' });

  await arm('onLeave', { only: 'ann' });
  ann.close();
  await expectCrash('onLeave', { player: 'ann' });
  await witness.sees((seen) => !seen[entity]);

  const replies = await Promise.all([arm('onTick', { once }), witness.request('count')]);
  await expectCrash('onTick');
  expect(replies[1].args).toBe('1');
  expect(crashes()).toHaveLength(5);
  await expectUnharmed();
});

it('an onUpdate that throws for everybody gets nobody kicked', async () => {
  const { join, witness, channel, expectUnharmed } = await startFaultyServer();
  const players = await Promise.all(['a', 'b', 'c', 'd'].map((name) => join(name)));
  const entities = await Promise.all(players.map((player) => player.spawn()));
  await witness.request('arm', { hook: 'onUpdate', fault: 'throw' });
  for (let x = 1; x <= 6; x++) {
    for (const [i, player] of players.entries()) player.update(entityLine(entities[i], x));
    await Promise.all(players.map((player) => player.request('count')));
  }
  await expectUnharmed();
  expect(await channel()).toMatchObject({ status: 'running', players: 5, restarts: 24 });
});

it.each(['objects', 'map', 'buffers'])('a steady leak of %s is found and named', async (fault) => {
  const { witness, nextCrash, expectUnharmed } = await startFaultyServer({ hangTimeout: 10_000 });
  await witness.request('arm', { hook: 'onTick', fault });
  expect(await nextCrash()).toMatchObject({
    cause: 'memory',
    during: 'hook onTick',
    stack: atLineOf('onTick(channel)'),
  });
  await expectUnharmed();
});

it('a leak in onUpdate is traced to it, and one in a timer to no bystander', async () => {
  const { join, witness, nextCrash, crashes, expectUnharmed } = await startFaultyServer();
  const ann = await join('ann');
  const entity = await ann.spawn();
  await witness.request('arm', { hook: 'onUpdate', fault: 'buffers' });
  for (let x = 1; crashes().length === 0; x++) {
    ann.update(entityLine(entity, x));
    await ann.request('count');
  }
  expect(await nextCrash()).toMatchObject({ during: 'hook onUpdate', player: 'ann' });

  await ann.request('interval', { fault: 'buffers' });
  while (crashes().length === 1) await witness.request('count');
  const crash = await nextCrash();
  expect([crash.cause, crash.during, crash.player]).toEqual(['memory', undefined, undefined]);
  await expectUnharmed();
});

it('a fault in onLeave at shutdown does not cost the last save', async () => {
  const dataDir = await scratchFolder();
  const first = await startFaultyServer({ dataDir });
  await first.witness.request('arm', { hook: 'onLeave', fault: 'loop' });
  await first.witness.request('count');
  await first.server.stop();
  expect(first.crashes()).toMatchObject([{ cause: 'hang', during: 'hook onLeave' }]);

  const { witness } = await startFaultyServer({ dataDir });
  await witness.request('arm', null);
  expect((await witness.request('count')).args).toBe('2');
});
