import { expect, test } from 'vitest';
import { BANK, call, closeReason, events } from '../game/bank.js';
import { startProcess } from '../support/process.js';
import { startServer, writeGame } from '../support/server.js';

const HELLO = { hello: true };
const start = async (options = {}) => startServer({ game: await writeGame(BANK), ...options });
const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

async function resume(server, { token }, last_event = 0) {
  const client = await server.connect(HELLO);
  return { client, reply: await client.request('resume', { token, last_event }) };
}

async function drop(server, client) {
  client.close();
  const players = async () => (await server.admin('GET', '/api/players')).json();
  await expect.poll(players).toContainEqual(expect.objectContaining({ connected: false }));
}

test('a resume takes over from a socket that still looks open, with no new join', async () => {
  const server = await start();
  const old = await server.join('ann', HELLO);
  const entity = await old.spawn(4);
  const { client, reply } = await resume(server, old.session);
  expect(reply).toMatchObject({ result: 'ok', session: { name: 'ann', missed_events: false } });
  expect(await closeReason(old)).toEqual({ reason: 'replaced', retryable: false });
  await old.closed();
  expect((await client.sees())[entity].x).toBe(4);
  expect((await call(client, 'look')).visits).toEqual(['+ann']);
});

test('missed events arrive once each and in order, also across a move', async () => {
  const server = await start({ channelCount: 2 });
  const [ann, bob] = [await server.join('ann', HELLO), await server.join('bob')];
  await call(bob, 'shout', [1, 5]);
  for (const player of [ann, bob]) await player.request('join_channel', '2');
  await drop(server, ann);
  await call(bob, 'shout', [6, 10]);

  for (const n of range(11, 30)) bob.send('shout', [n, n]);
  const { client, reply } = await resume(server, ann.session, 3);
  expect(reply.session).toMatchObject({ channel: '2', last_event: 3, missed_events: false });
  await call(client, 'shout', [31, 31]);
  expect(events(client)).toEqual(range(4, 31));
  expect(client.lines.flatMap(({ seq }) => seq ?? [])).toEqual(range(4, 31));
});

test('a player who missed too many events is told so, and gets the next', async () => {
  const server = await start();
  const [ann, bob] = [await server.join('ann', HELLO), await server.join('bob')];
  await drop(server, ann);
  await call(bob, 'shout', [1, 1001]);
  const { client, reply } = await resume(server, ann.session);
  expect(reply.session).toMatchObject({ last_event: 1001, missed_events: true });
  await call(client, 'shout', [1002, 1002]);
  expect(events(client)).toEqual([1002]);
});

test('when the grace ends, the player leaves with its entities and its token is void', async () => {
  const server = await start({ resumeGrace: 200 });
  const [ann, bob] = [await server.join('ann', HELLO), await server.join('bob')];
  const entity = await ann.spawn();
  ann.close();
  await bob.sees((seen) => !seen[entity]);
  expect((await resume(server, ann.session)).reply.args).toBe('session_not_found');
  expect((await call(bob, 'look')).visits).toEqual(['+ann', '+bob', '-ann']);
});

test('whatever ends a session on purpose is final, and voids its token', async () => {
  const server = await startProcess({ env: { GAME: await writeGame(BANK) } });
  const endings = [
    ['logout', (client) => client.request('logout')],
    ['kicked', (client) => call(client, 'quit')],
    ['kicked', (_, name) => server.cli(['player', 'kick', name])],
    ['banned', (_, name) => server.cli(['user', 'ban', name])],
    [
      'password_changed',
      (_, name) =>
        server.cli(['user', 'passwd', name, '--password-stdin'], { input: 'another password' }),
    ],
    ['replaced', (_, name) => server.join(name)],
  ];
  const check = async ([reason, end], index) => {
    const client = await server.join(`player${index}`, HELLO);
    await end(client, `player${index}`);
    expect(await closeReason(client)).toMatchObject({ reason, retryable: false });
    expect((await resume(server, client.session)).reply.args).toBe('session_not_found');
  };
  await Promise.all(endings.map(check));
});

test('a kick, a ban or a newer login voids the token of a player who is away', async () => {
  const server = await start();
  const endings = {
    ann: (name) => server.admin('POST', '/api/players/kick', { name }),
    bob: (name) => server.admin('POST', '/api/players/ban', { name }),
    cat: (name) => server.join(name),
  };
  for (const [name, end] of Object.entries(endings)) {
    const client = await server.join(name, HELLO);
    await drop(server, client);
    await end(name);
    expect((await resume(server, client.session)).reply.args).toBe('session_not_found');
  }
});
