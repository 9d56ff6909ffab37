import { once } from 'node:events';
import { readdir, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { dialects, reserveDatabase } from '../support/database.js';
import { runCli, startProcess, TEST_ENV } from '../support/process.js';
import { scratchFolder } from '../support/server.js';
import { PASSWORD } from '../support/wire-client.js';

it.each(['SIGTERM', 'SIGINT'])(
  'says where to connect, and stops in order on %s',
  async (signal) => {
    const server = await startProcess({ env: { LOG_LEVEL: 'debug' } });
    const alice = await server.join('alice');
    const visitor = await server.connect({ transport: 'websocket' });
    await alice.spawn();

    const { code, stdout, stderr } = await server.stop(signal);
    await Promise.all([alice.closed(), visitor.closed()]);
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout).toContain(`127.0.0.1:${server.ports.tcp}`);
    expect(stdout).toContain('tickwarden user add');
    expect(stdout).not.toContain(PASSWORD);
    expect(server.logs.slice(-2).map(({ msg }) => msg)).toEqual(['Stopping', 'Stopped']);
    expect(visitor.lines).toEqual([]);
  },
);

it.each(['PORT', 'HTTP_PORT', 'ADMIN_PORT'])('says in one line that %s is in use', async (name) => {
  const squatter = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void squatter.close());
  await once(squatter, 'listening');
  const { port } = squatter.address();

  expect(await runCli(['start'], { env: { ...TEST_ENV, [name]: port } })).toMatchObject({
    code: 1,
    stdout: '',
    stderr: `tickwarden: Port ${port} on 127.0.0.1 is in use: stop what is using it, or set ${name}\n`,
  });
});

it('names both settings that have one port, before it touches the database', async () => {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const cwd = await scratchFolder();
  const env = { ...TEST_ENV, PORT: port, ADMIN_PORT: port };
  expect(await runCli(['start'], { cwd, env })).toMatchObject({
    code: 1,
    stderr: `tickwarden: PORT and ADMIN_PORT are both ${port}: give each its own\n`,
  });
  expect(await readdir(cwd)).toEqual([]);
});

it('names a bad setting from .env in one line', async () => {
  const cwd = await scratchFolder();
  await writeFile(join(cwd, '.env'), '\uFEFFchannel_count = "many"\r\n', 'utf16le');
  const { code, stderr } = await runCli(['start'], { cwd, env: TEST_ENV });
  expect(code).toBe(1);
  expect(stderr).toMatch(/^tickwarden: .*channel_count.*\n$/i);
});

it.runIf(dialects.includes('mysql'))('says in one line that MySQL needs migrating', async () => {
  const { databaseUrl } = await reserveDatabase('mysql');
  expect(
    await runCli(['start'], { env: { ...TEST_ENV, DATABASE_URL: databaseUrl } }),
  ).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/^tickwarden: .*tickwarden migrate.*\n$/),
  });
});
