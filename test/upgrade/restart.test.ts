import { expect, it } from 'vitest';
import { expectUnbroken } from '../faults/faulty-game.js';
import { startServer } from '../support/server.js';
import { ask, writeVersionedGame } from './versioned-game.js';

async function start(options = {}) {
  const { game, save } = await writeVersionedGame();
  const started = await startServer({ game, ...options });
  const ann = await started.join('ann');
  const entity = await ann.spawn(1);
  const since = ann.snapshots.length;
  return { ...started, save, ann, unbroken: () => expectUnbroken(ann, entity, since) };
}

it('restarts load new imports, and the messages sent meanwhile each run once', async () => {
  const { server, save, ann, unbroken } = await start();
  let count = 0;
  for (const version of [2, 3, 4, 5, 6]) {
    await save(version);
    let restarted = false;
    const restart = server.restartChannel('1').finally(() => {
      restarted = true;
    });
    while (!restarted) expect(await ask(ann, 'count')).toBe(`${++count}`);
    expect(await restart).toMatchObject({ status: 'running', players: 1, entities: 1 });
    expect(await ask(ann, 'version')).toBe(`${version}`);
  }
  expect(await ask(ann, 'joins')).toBe('1');
  await unbroken();
});

it('bad code is refused with its cause, and the old code runs on through a crash', async () => {
  const { admin, save, ann, unbroken } = await start({ hangTimeout: 500 });
  const attempts = [
    [{ top: 'const = ;' }, /rules\.ts:1:\d+: Expected identifier/],
    [{ top: "import './missing.ts';" }, /Could not resolve/],
    [{ top: "throw new Error('at the top');" }, /rules\.ts:1:\d+: at the top/],
    [{ top: "Promise.reject(new Error('unheard'));" }, /unheard|crashed once loaded/],
    [{ top: 'process.exit(7);' }, /code 7/],
    [{ tick: "throw new Error('in a tick');" }, /first tick crashed: in a tick.*rules\.ts:3/],
    [{ tick: 'for (;;);' }, /first tick crashed: No progress/],
  ];
  for (const [code, cause] of attempts) {
    await save(2, code);
    const response = await admin('POST', '/api/channels/1/restart');
    expect([response.status, (await response.json()).message]).toEqual([
      422,
      expect.stringMatching(cause),
    ]);
    expect(await ask(ann, 'version')).toBe('1');
  }
  expect(await ask(ann, 'exit')).toBe('channel_crashed');
  expect(await ask(ann, 'version')).toBe('1');
  await unbroken();
});

it('a crash during an upgrade costs neither the upgrade nor a message', async () => {
  const { server, save, ann, unbroken } = await start();
  await save(2, { top: 'await new Promise((resolve) => setTimeout(resolve, 200));' });
  const [first, second, ...replies] = await Promise.all([
    server.restartChannel('1'),
    server.restartChannel('1'),
    ask(ann, 'count'),
    ask(ann, 'exit'),
    ask(ann, 'count'),
  ]);
  expect(replies).toEqual(['1', 'channel_crashed', '2']);
  expect(second.epoch).toBeGreaterThan(first.epoch);
  expect(await ask(ann, 'version')).toBe('2');
  await unbroken();
});
