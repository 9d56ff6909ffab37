import { expect, it } from 'vitest';
import { startProcess } from '../support/process.js';
import { ask, writeVersionedGame } from './versioned-game.js';

const list = async ({ cli }) => JSON.parse((await cli(['channel', 'list', '--json'])).stdout);

it('restart --all rolls through the channels, and stops at the first failure', async () => {
  const { game, save } = await writeVersionedGame();
  const server = await startProcess({ env: { GAME: game, CHANNEL_COUNT: 3 } });
  const [old] = await list(server);
  const upgraded = async () => (await list(server)).map(({ build }) => build !== old.build);

  await save(2, { tick: "if (channel.id === '2') throw new Error('not here');" });
  const failed = await server.cli(['channel', 'restart', '--all']);
  expect(failed.code).not.toBe(0);
  expect(failed.stdout).toMatch(/^Channel 1 restarted.*\n$/);
  expect(failed.stderr).toMatch(/Channel 2 was not restarted.*not here/);
  expect(await upgraded()).toEqual([true, false, false]);

  await save(3);
  expect((await server.cli(['channel', 'restart', '--all'])).code).toBe(0);
  expect(await upgraded()).toEqual([true, true, true]);
});

it('start --watch upgrades on save, and outlasts a save that does not load', async () => {
  const { game, save } = await writeVersionedGame();
  const { join, logEntry } = await startProcess({ args: ['--watch'], env: { GAME: game } });
  const ann = await join('ann');
  const version = () => expect.poll(() => ask(ann, 'version'));
  await ask(ann, 'count');

  await save(2);
  await version().toBe('2');
  await save(3, { top: 'const = ;' });
  expect((await logEntry(({ msg }) => msg === 'The old code runs on')).cause).toMatch(/rules.ts:1/);
  expect(await ask(ann, 'version')).toBe('2');
  await save(4);
  await version().toBe('4');
  expect(await ask(ann, 'count')).toBe('2');
});

it("create and stop are remembered, and a stopped channel's players are moved", async () => {
  const server = await startProcess();
  const ann = await server.join('ann');
  const entity = await ann.spawn(7);
  expect((await server.cli(['channel', 'stop', '1'])).stderr).toContain('create one first');
  expect((await server.cli(['channel', 'create', 'arena'])).code).toBe(0);
  expect((await server.cli(['channel', 'stop', '1'])).code).toBe(0);
  expect(await list(server)).toMatchObject([{ id: 'arena', players: 1 }]);
  expect((await ann.sees())[entity].x).toBe(7);

  await server.stop();
  expect(await list(await startProcess({ cwd: server.cwd }))).toMatchObject([{ id: 'arena' }]);
});
