import { expect, it } from 'vitest';
import { startProcess } from '../support/process.js';
import { PASSWORD } from '../support/wire-client.js';

it('adds a user, reports, restarts a channel and bans, finding the token by itself', async () => {
  const { cli, connect } = await startProcess({ env: { ADMIN_TOKEN: undefined } });
  await cli(['user', 'add', 'alice', '--password-stdin'], { input: PASSWORD });
  const alice = await connect();
  await alice.request('authenticate', { user_name: 'alice', password: PASSWORD });
  const id = await alice.spawn();

  const [status, list] = await Promise.all([cli(['status']), cli(['channel', 'list', '--json'])]);
  expect(status).toMatchObject({ code: 0, stdout: expect.stringMatching(/is ready.*Players +1/s) });
  expect(JSON.parse(list.stdout)).toMatchObject([{ id: '1', players: 1, entities: 1 }]);

  expect((await cli(['channel', 'restart', '1'])).stdout).toMatch(/^Channel 1 restarted/);
  expect(await alice.sees()).toHaveProperty(id);

  await cli(['user', 'ban', 'alice']);
  await alice.closed();
});

it('explains each way of failing to reach the admin API in one line', async () => {
  const { cli, ports, stop } = await startProcess();
  const fails = async (args, env, message) => {
    const { code, stdout, stderr } = await cli(args, { env });
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr).toMatch(/^tickwarden: .+\n$/);
    expect(stderr).toMatch(message);
  };
  await Promise.all([
    fails(['channel', 'restart', '9'], {}, 'Channel 9 was not restarted'),
    fails(['status'], { ADMIN_TOKEN: 'not-the-token-of-this-server' }, "is not the server's"),
    fails(['status'], { ADMIN_PORT: ports.http }, "is not Tickwarden's admin port"),
    fails(['status'], { ADMIN_PORT: ports.tcp }, 'No server answers'),
    fails(['status'], { ADMIN_PORT: 0 }, 'ADMIN_PORT is 0'),
  ]);
  expect((await stop()).code).toBe(0);
});
