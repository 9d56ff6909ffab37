import { expect, test } from 'vitest';
import { inRounds } from '#src/transports/in-rounds';
import { startServer } from '../support/server.js';

test('PLAYGROUND=false takes the page away, and leaves /status', async () => {
  const { server, join } = await startServer({ playground: false });
  const site = `http://127.0.0.1:${server.ports.http}`;
  expect((await fetch(site)).status).toBe(404);
  for (const players of [1, 2]) {
    await join(`player ${players}`);
    expect(await (await fetch(`${site}/status`)).json()).toMatchObject({ players });
  }
});

test('callers share a round, but never one that began before they came', async () => {
  const rounds = [];
  const ask = inRounds(() => new Promise((resolve) => rounds.push(resolve)), 1);
  const early = [ask(), ask()];
  await expect.poll(() => rounds.length).toBe(1);
  const late = Array.from({ length: 100 }, ask);
  rounds[0]('old');
  expect(await Promise.all(early)).toEqual(['old', 'old']);
  await expect.poll(() => rounds.length).toBe(2);
  rounds[1]('new');
  expect(new Set(await Promise.all(late))).toEqual(new Set(['new']));
  expect(rounds).toHaveLength(2);
});

test('a round that fails does not fail the next', async () => {
  let round = 0;
  const ask = inRounds(async () => (++round === 1 ? Promise.reject(new Error('busy')) : round), 1);
  await expect(ask()).rejects.toThrow('busy');
  expect(await ask()).toBe(2);
});
