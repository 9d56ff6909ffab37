import { join as joinPath } from 'node:path';
import { expect, test } from 'vitest';
import { join, open, until } from '../client/support.js';
import { scratchFolder, startServer } from '../support/server.js';
import { ROOT, tsc, tsx } from './tools.js';

async function start(example: string, options = {}) {
  const game = joinPath(ROOT, 'examples', example, 'game.ts');
  const { server } = await startServer({ game, ...options });
  return { server, url: `ws://127.0.0.1:${server.ports.http}` };
}

const ofKind = (client, kind: string) =>
  [...client.entities.values()].filter((each) => each.kind === kind);

test('the examples type-check', async () => {
  expect(await tsc('examples')).toBe('');
});

test('add-two adds two', async () => {
  const { url } = await start('add-two');
  expect(await tsx(['examples/add-two/client.ts', '40', url])).toBe('40 + 2 = 42\n');
});

test('grid-world passes its own unit tests', async () => {
  const report = await tsx(['--test-reporter=tap', 'examples/grid-world/game.test.ts']);
  expect(report).toMatch(/# pass [1-9]\d*\n# fail 0/);
});

test('grid-world is played through its client, and a coin stays taken after a restart', async () => {
  const settings = { channelCount: 2, dataDir: await scratchFolder() };
  const first = await start('grid-world', settings);
  const bob = await join(first.url, 'bob');
  const chat = new Promise((resolve) => bob.subscribe('chat', resolve));
  const input = ['say hello', 'n', 'e', 'take', 'look', ''].join('\n');
  const output = await tsx(['examples/grid-world/client.ts', 'ann', first.url], { input });
  expect(output).toContain('You are still at 1,1.\nNo: blocked\nYou are at 2,1.\nCoins: 1\n');
  expect(output).toContain('############\n#@@');
  expect(await chat).toEqual({ from: 'ann', text: 'hello' });
  bob.close();
  await first.server.stop();

  const ann = await open((await start('grid-world', settings)).url);
  await ann.logIn('ann', 'an example password');
  await until(ann, () => ann.entities.size > 0);
  const kinds = ['player', 'npc', 'portal', 'coin'];
  expect(kinds.map((kind) => ofKind(ann, kind).length)).toEqual([1, 1, 1, 2]);
  await Promise.all([ann.call('walk', 's'), ann.call('walk', 's')]);
  await until(ann, () => ann.channel.id === '2' && ofKind(ann, 'coin').length === 3);
  await ann.call('walk', 'e');
  expect(await ann.call('take')).toBe(2);
});
