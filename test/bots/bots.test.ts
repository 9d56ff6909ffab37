import { once } from 'node:events';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { botAccounts } from '#src/bots/accounts';
import { Timings } from '#src/bots/timings';
import { runCli, spawnCli } from '../support/process.js';
import { scratchFolder, startServer } from '../support/server.js';

const bots = (flags: string) => ['bots', ...flags.split(' ')];

test('bots move in circles on the local server until Ctrl-C, which gives the summary', async () => {
  const { server, join } = await startServer();
  const watcher = await join('watcher');
  const env = { PORT: server.ports.tcp };
  const { child, exited } = await spawnCli(bots('--count 3 --duration 0 --spread 0'), { env });
  const progress = once(child.stderr, 'data');
  const first = await watcher.sees((seen) => Object.keys(seen).length === 3);
  const far = (a, b) => Math.hypot(a.x - b.x, a.z - b.z) > 2;
  const later = await watcher.sees((seen) =>
    Object.keys(first).every((id) => far(seen[id], first[id])),
  );
  for (const { x, z } of Object.values(later)) expect(Math.hypot(x, z)).toBeCloseTo(5, 1);
  expect(String(await progress)).toMatch(/\d\/3 playing/);

  child.kill('SIGINT');
  const { code, stdout } = await exited;
  expect(stdout).toMatch(/^Bots +3 of 3 playing/m);
  expect(stdout).toMatch(/^Latency +p50 [\d.]+, p90/m);
  expect(stdout).toMatch(/^Failures +none/m);
  expect(code).toBe(0);
  await watcher.sees((seen) => Object.keys(seen).length === 0);
});

test('bots take a URL, an encoding and a channel, and a later run has the same accounts', async () => {
  const { server, join, logs } = await startServer({ channelCount: 2 });
  const watcher = await join('watcher');
  await watcher.request('join_channel', '2');
  const cwd = await scratchFolder();
  const flags = `--count 2 --url ws://127.0.0.1:${server.ports.http} --encoding json --json`;
  const [{ code, stdout }] = await Promise.all([
    runCli(bots(`${flags} --duration 1 --rate 50 --channel 2`), { cwd }),
    watcher.sees((seen) => Object.keys(seen).length === 2),
  ]);
  const summary = JSON.parse(stdout);
  expect(summary.bots).toEqual({ wanted: 2, playing: 2, failed: 0, dropped: 0 });
  expect(summary.failures).toEqual({});
  expect(summary.loginMs.samples).toBe(2);
  expect(summary.latencyMs.samples).toBeGreaterThan(0);
  for (const rate of Object.values(summary.perBotSecond)) expect(rate).toBeGreaterThan(0);
  expect(code).toBe(0);

  const lost = await runCli(bots(`${flags} --channel nowhere`), { cwd });
  expect(lost.stderr).toMatch(/tickwarden: No bot could join ws:\S+ channel_not_found\n$/);
  expect(lost.code).toBe(1);
  expect(logs.filter(({ msg }) => msg === 'Account created')).toHaveLength(3);
});

test.each([
  ['MAX_CONNECTIONS_PER_IP', { maxConnectionsPerIp: 1 }, 'connection_failed'],
  ['AUTH_ATTEMPTS_PER_MINUTE', { authAttemptsPerMinute: 2 }, 'too_many_attempts'],
])('a refusal by %s is counted, and the setting is named', async (setting, options, failure) => {
  const { server } = await startServer(options);
  const env = { PORT: server.ports.tcp };
  const { code, stdout } = await runCli(bots('--count 3 --duration 0.1 --json'), { env });
  const { failures, hints } = JSON.parse(stdout);
  expect(failures).toEqual({ [failure]: 2 });
  expect(hints[0]).toContain(`${setting}=0`);
  expect(code).toBe(1);
});

test('a run ends when the server does, and says why', async () => {
  const { server, join } = await startServer();
  const watcher = await join('watcher');
  const run = runCli(bots('--count 1 --duration 0 --json'), { env: { PORT: server.ports.tcp } });
  await watcher.sees((seen) => Object.keys(seen).length === 1);
  await server.stop();
  const { code, stdout } = await run;
  expect(JSON.parse(stdout)).toMatchObject({ bots: { dropped: 1 }, failures: { shutdown: 1 } });
  expect(code).toBe(1);
});

test.each(['--count 1.5', '--count 1 --url example'])(
  '%s is refused in one line',
  async (flags) => {
    const { code, stderr } = await runCli(bots(flags));
    expect(stderr).toMatch(/^.*It must be .*\n$/);
    expect(code).toBe(1);
  },
);

test('a password follows from a private secret, and is of no use on another host', async () => {
  const [mine, theirs] = [await scratchFolder(), await scratchFolder()];
  const account = async (folder, host, index) => (await botAccounts(folder, host, 'bot'))(index);
  const first = await account(mine, 'a', 0);
  expect(await account(mine, 'a', 0)).toEqual(first);
  for (const other of [
    [mine, 'a', 1],
    [mine, 'b', 0],
    [theirs, 'a', 0],
  ]) {
    expect((await account(...other)).password).not.toBe(first.password);
  }
  expect((await stat(join(mine, 'bots-secret'))).mode & 0o777).toBe(0o600);
});

test('timings give percentiles in milliseconds', () => {
  const timings = new Timings();
  expect(timings.percentiles).toBeNull();
  for (let i = 1; i <= 100; i++) timings.record(i / 10);
  expect(timings.percentiles).toEqual({ samples: 100, p50: 5, p90: 9, p99: 9.9, max: 10 });
});
