import { expect, test } from 'vitest';
import { startProcess } from '../support/process.js';
import { ADMIN_TOKEN, startServer } from '../support/server.js';
import { get, HOSTILE_NAME } from './fixtures.js';

const closeReason = async (client) => {
  await client.closed();
  return JSON.stringify(client.lines.at(-1));
};

test('an operator lists, notifies, kicks and bans players, and each action is logged', async () => {
  const it = await startServer({ channelCount: 2, channelCapacity: 2 });
  const post = async (path, body) => (await it.admin('POST', `/api/${path}`, body)).status;
  const names = async (query = '') => (await get(it, `/api/players${query}`)).map((p) => p.name);
  const alice = await it.join('Alice', { hello: true });
  const classic = await it.join('malice');
  const hostile = await it.join(HOSTILE_NAME, { hello: true });

  expect(await get(it, '/api/players')).toEqual([
    { id: 1, name: 'Alice', channel: '1', connected: true, protocol: 'json' },
    { id: 2, name: 'malice', channel: '1', connected: true, protocol: 'classic' },
    { id: 3, name: HOSTILE_NAME, channel: '2', connected: true, protocol: 'json' },
  ]);
  expect(await names('?search=ALI')).toEqual(['Alice', 'malice']);
  expect(await names('?search=ALI&limit=1')).toEqual(['Alice']);
  const gateway = (await get(it, '/api/tree')).children.find(({ name }) => name === 'gateway');
  const listeners = gateway.children.find(({ name }) => name === 'listeners');
  expect(listeners.count).toBe(3);
  expect(listeners.children).toBeUndefined();

  expect(await post('notice', { text: 'Back in five' })).toBe(200);
  for (const client of [alice, hostile]) {
    expect((await client.next('notice')).args).toBe('Back in five');
  }
  await classic.request('echo');
  expect(JSON.stringify(classic.lines)).not.toContain('Back in five');

  expect(await post('players/kick', { name: 'alice', message: 'Be nice' })).toBe(200);
  expect(await closeReason(alice)).toMatch(/kicked.*Be nice/);
  expect(await post('players/kick', { name: 'alice' })).toBe(404);

  expect(await post('players/ban', { name: HOSTILE_NAME })).toBe(200);
  expect(await closeReason(hostile)).toContain('banned');
  await expect.poll(() => names()).toEqual(['malice']);
  await expect(it.join(HOSTILE_NAME)).rejects.toThrow('banned');
  expect(await post('players/unban', { name: HOSTILE_NAME })).toBe(200);
  await it.join(HOSTILE_NAME);
  expect(await post('players/ban', { name: 'nobody' })).toBe(404);

  for (const action of ['create', 'restart', 'stop']) {
    expect(await post(`channels/arena/${action}`)).toBe(200);
  }
  expect(await post('channels/arena/restart')).toBe(404);

  const done = { msg: 'Admin action', from: '127.0.0.1' };
  const failed = { msg: 'Admin action failed', from: '127.0.0.1' };
  expect(it.logs.filter(({ action }) => action)).toMatchObject([
    { ...done, action: 'notice', text: 'Back in five' },
    { ...done, action: 'kick', player: 'alice', message: 'Be nice' },
    { ...failed, action: 'kick', player: 'alice' },
    { ...done, action: 'ban', player: HOSTILE_NAME },
    { ...done, action: 'unban', player: HOSTILE_NAME },
    { ...failed, action: 'ban', cause: 'There is no user named nobody' },
    { ...done, action: 'create', channel: 'arena' },
    { ...done, action: 'restart', channel: 'arena' },
    { ...done, action: 'stop', channel: 'arena' },
    { ...failed, action: 'restart', channel: 'arena' },
  ]);
});

test('a bad request gets a 4xx that says what is wrong', async () => {
  const { server, admin } = await startServer();
  const cases = [
    ['players/kick', '{', 400, '"name"'],
    ['players/kick', '{"name":7}', 400, '"name"'],
    ['players/kick', '{"name":"a","message":[]}', 400, '"message"'],
    ['players/ban', '[]', 400, '"name"'],
    ['players/ban', JSON.stringify({ name: 'x'.repeat(5000) }), 404, 'no user'],
    ['players/banish', '{"name":"a"}', 404, 'no such route'],
    ['notice', '{"text":" "}', 400, 'some text'],
    ['notice', JSON.stringify({ text: 'x'.repeat(20_000) }), 413, 'too large'],
    ['channels/No%20Good/create', '', 400, 'A channel id is'],
    ['channels/1/create', '', 409, 'exists'],
    ['channels/1/stop', '', 409, 'create one first'],
  ] as const;
  for (const [path, body, status, words] of cases) {
    const response = await fetch(`http://127.0.0.1:${server.ports.admin}/api/${path}`, {
      method: 'POST',
      headers: { Authorization: `Bearer ${ADMIN_TOKEN}` },
      body,
    });
    const { message } = await response.json();
    expect([response.status, message], path).toEqual([status, expect.stringContaining(words)]);
  }
  expect((await admin('GET', '/api/players?limit=-1')).status).toBe(400);
});

test('the commands manage players, and text stays text in the terminal and the log', async () => {
  const it = await startProcess({ env: { ADMIN_TOKEN: undefined } });
  const hostile = await it.join(HOSTILE_NAME, { hello: true });
  const bob = await it.join('bob', { hello: true });
  const steering = '\u001b[2J\u009b31m\u202e\n{"msg":"forged"}';

  const { stdout } = await it.cli(['player', 'list', '--search', '?a&b#']);
  expect(stdout.split('\n').map((line) => line.split(/ {2,}/))).toEqual([
    ['ID', 'NAME', 'CHANNEL', 'PROTOCOL', 'CONNECTED'],
    ['1', HOSTILE_NAME, '1', 'json', 'true'],
    [''],
  ]);
  await it.cli(['player', 'notice', steering]);
  expect((await bob.next('notice')).args).toBe(steering);

  expect(await it.cli(['player', 'kick', HOSTILE_NAME])).toMatchObject({ code: 0 });
  expect(await closeReason(hostile)).toContain('kicked');
  const missed = await it.cli(['player', 'kick', steering]);
  expect(missed.code).toBe(1);
  expect(missed.stderr).toMatch(/^tickwarden: Nobody named [ -~]+ is playing\n$/);

  expect(await it.cli(['user', 'ban', 'bob'])).toMatchObject({ code: 0 });
  expect(await closeReason(bob)).toContain('banned');
  await it.logEntry(({ command, player }) => command === 'user ban' && player === 'bob');

  expect((await it.stop()).stdout).toMatch(/^[ -~\n]+$/);
  expect(it.logs.filter(({ player }) => player === steering)).toHaveLength(1);
});
