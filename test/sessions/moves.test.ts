import { expect, test } from 'vitest';
import { BANK, call, events } from '../game/bank.js';
import { startServer, writeGame } from '../support/server.js';
import { PASSWORD } from '../support/wire-client.js';

const HELLO = { hello: true };
const start = async (options = {}) =>
  startServer({ game: await writeGame(BANK), channelCount: 2, ...options });
const get = async (server, path) => (await server.admin('GET', path)).json();

test('a move takes entities along, and messages sent meanwhile run once and in order', async () => {
  const server = await start();
  const ann = await server.join('ann', HELLO);
  const entity = await ann.spawn(7);
  ann.send('goTwice', 2);
  let sent = 0;
  while (!ann.lines.some(({ request }) => request === 'channel_status')) {
    ann.send('take');
    sent++;
    await new Promise(setImmediate);
    if (sent % 4 === 0) await ann.ticks(1);
  }
  expect(await call(ann, 'look')).toMatchObject({ id: '2', coins: sent, visits: ['+ann'] });
  const coins = ann.lines.filter(({ request }) => request === 'take').map(({ args }) => +args);
  expect(coins).toEqual(Array.from({ length: sent }, (_, index) => index + 1));
  expect((await ann.sees())[entity].x).toBe(7);
  expect(events(ann)).toEqual([]);
});

test('a player whom the next channel turns away comes back, and the game hears why', async () => {
  const server = await start();
  const [ann, bob] = [await server.join('ann', HELLO), await server.join('bob')];
  await bob.request('join_channel', '2');
  await call(bob, 'lock');
  await call(ann, 'take');

  expect(await ann.request('join_channel', '2')).toMatchObject({ result: 'error', args: 'closed' });
  for (const [to, code] of [
    [2, 'closed'],
    [9, 'channel_not_found'],
  ]) {
    await call(ann, 'go', to);
    expect((await ann.next('move_failed')).args).toBe(code);
    await ann.until(() => events(ann).includes(code));
  }
  expect(await call(ann, 'look')).toMatchObject({ id: '1', coins: 1 });
});

test('a login that onJoin refuses lands in the next channel, or gets the code', async () => {
  const server = await start();
  await call(await server.join('ann'), 'lock');
  const bob = await server.join('bob');
  expect((await call(bob, 'look')).id).toBe('2');
  await call(bob, 'lock');
  await expect(server.join('cat')).rejects.toThrow('closed');
});

test('of many logins to one account at once, each is let in and exactly one stays', async () => {
  const server = await start();
  await call(await server.join('ann'), 'take');
  const clients = await Promise.all(Array.from({ length: 12 }, () => server.connect(HELLO)));
  const credentials = { user_name: 'ann', password: PASSWORD };
  const replies = await Promise.all(
    clients.map((each) => each.request('authenticate', credentials)),
  );
  expect(replies.map(({ result }) => result)).toEqual(Array(12).fill('ok'));
  const open = () => clients.filter(({ isClosed }) => !isClosed);
  await expect.poll(open).toHaveLength(1);
  expect((await call(open()[0], 'look')).coins).toBe(1);
});

test('a connection that closes at any moment of a login or a move leaves no session', async () => {
  const server = await start({ resumeGrace: 50 });
  const leave = async (_, index) => {
    const client = await server.connect({ hello: index % 2 === 0 });
    const credentials = { user_name: `player${index}`, password: PASSWORD };
    await client.request('register_user', credentials);
    client.send('authenticate', credentials);
    client.send(index % 3 ? 'go' : 'join_channel', '2');
    setTimeout(() => client.close(), index * 4);
    await client.closed();
  };
  await Promise.all(Array.from({ length: 30 }, leave));
  await expect.poll(() => get(server, '/api/players')).toEqual([]);
  await server.server.stop();
  expect(server.logs.filter(({ level }) => level >= 50)).toEqual([]);
});

test('when every channel is stopped at once, one stays and has all the players', async () => {
  const server = await start({ channelCount: 3 });
  const players = await Promise.all(['ann', 'bob', 'cat'].map((name) => server.join(name)));
  for (const [index, player] of players.entries()) {
    await player.request('join_channel', String(index + 1));
    await call(player, 'take');
  }
  const stops = [1, 2, 3].map((id) => server.admin('POST', `/api/channels/${id}/stop`));
  expect((await Promise.all(stops)).filter(({ ok }) => ok)).toHaveLength(2);
  const channels = await get(server, '/api/channels');
  expect(channels).toMatchObject([{ status: 'running', players: 3 }]);
  for (const player of players) {
    expect(await call(player, 'look')).toMatchObject({ id: channels[0].id, coins: 1 });
  }
});
