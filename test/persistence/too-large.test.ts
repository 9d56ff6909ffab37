import { setImmediate } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { Failure } from '#src/actor/index';
import { Saver } from '#src/keeper/saver';

test('a save that is too large is logged once, and goes through when the world shrinks', async () => {
  const call = vi.fn(async ({ save }) => {
    if (save.world === 'huge') throw new Failure('too_large');
  });
  const log = { error: vi.fn() };
  const self = { watch() {}, sleep: () => setImmediate() };
  const saver = new Saver({ storage: { call, up: true }, log, self }, 1);
  const leaver = { account: 7, data: '{"coins":3}', release: true };

  saver.add({ world: 'huge', players: [leaver] }, 1);
  const first = saver.written;
  await expect.poll(() => call.mock.calls.length).toBeGreaterThan(2);
  expect(saver.healthy).toBe(false);
  saver.add({ world: 'small' }, 2);
  await Promise.all([first, saver.written]);

  expect(call.mock.lastCall[0].save).toMatchObject({ world: 'small', tick: 2, players: [leaver] });
  expect(saver.healthy).toBe(true);
  expect(log.error).toHaveBeenCalledOnce();
});
