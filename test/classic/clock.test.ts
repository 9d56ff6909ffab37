import { expect, it, onTestFinished, vi } from 'vitest';
import { Clock, startTicker } from '#src/clock';
import { startProcess } from '../support/process.js';
import { stampsOf, strictlyRising } from './helpers.js';

/** A ticker on simulated time. `stall` moves time on while no timer runs. */
async function simulate(stored = { anchor: undefined, savedTick: 0 }) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'], now: 0 });
  let stalled = 0;
  const elapsed = () => Date.now() + stalled;
  const now = vi.spyOn(process.hrtime, 'bigint').mockImplementation(() => BigInt(elapsed() * 1e6));
  onTestFinished(() => {
    now.mockRestore();
    vi.useRealTimers();
  });
  const storage = { call: vi.fn(async () => stored) };
  const metrics = { tickLateness: { observe() {} } };
  const ticks = [];
  const ticker = startTicker({ clock: new Clock(100), storage, metrics }, (tick) =>
    ticks.push({ tick, at: elapsed() }),
  );
  await ticker.started;
  const stall = (time) => {
    stalled += time;
  };
  return { ticks, stall, storage };
}

it('ticks thousands of times without drift, and skips ahead after a stall', async () => {
  const { ticks, stall } = await simulate();
  await vi.advanceTimersByTimeAsync(300_050);
  stall(1030);
  await vi.advanceTimersByTimeAsync(300_000);

  const steps = ticks.slice(1).map(({ tick }, index) => tick - ticks[index].tick);
  expect(steps.filter((step) => step !== 1)).toEqual([11]);
  const lateness = ticks.map(({ tick, at }) => at - (tick - 1) * 100);
  expect(lateness.filter((late) => late < 0 || late > 1)).toEqual([expect.closeTo(30, -1)]);
  expect(ticks).toHaveLength(6000);
});

it('starts above the saved tick though the wall clock went back, and renews its anchor', async () => {
  const anchor = { tick: 500, time: 3_600_000, timeStep: 100 };
  const { ticks, storage } = await simulate({ anchor, savedTick: 900 });
  await vi.advanceTimersByTimeAsync(61_000);
  expect(ticks[0].tick).toBe(902);
  expect(storage.call.mock.lastCall[0].anchor).toMatchObject({ time: 60_000 });
});

it('keeps time_stamp rising through a stop, a kill and changes of TIME_STEP', async () => {
  const stamps = [];
  let cwd: string | undefined;
  for (const [TIME_STEP, signal] of [
    [2, 'SIGKILL'],
    [50, 'SIGTERM'],
    [5, 'SIGTERM'],
  ]) {
    const server = await startProcess({ cwd, env: { TIME_STEP } });
    const alice = await server.join('alice');
    await alice.ticks(3);
    await server.stop(signal);
    await alice.closed();
    stamps.push(...stampsOf(alice));
    cwd = server.cwd;
  }
  expect(stamps).toEqual(strictlyRising(stamps));
});
