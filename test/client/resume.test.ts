import { expect, test } from 'vitest';
import { startProxy } from '../support/proxy.js';
import { startServer, writeGame } from '../support/server.js';
import { PASSWORD } from '../support/wire-client.js';
import { join, next, open, record, until } from './support.js';

const GAME = `export default {
  state: () => ({ count: 0 }),
  messages: {
    count: { handle(channel, player, n) { while (n--) channel.broadcast('number', ++channel.state.count); } },
    slow: { cooldown: 60000, handle() {} },
    teleport: { handle: (channel, player, id) => void channel.update(id, { position: { x: 50, y: 0, z: 0 } }) },
    banish: { handle: (channel, player, name) => channel.players.find((each) => each.name === name).moveTo('2') },
    kick: { handle: (channel, player) => player.kick('Bye') },
  },
};`;

const at = (x: number) => ({ position: { x, y: 0, z: 0 } });
const reaches = (client, state: string) => next(client, 'state', (now) => now === state);

async function start(options = {}) {
  const { server } = await startServer({ game: await writeGame(GAME), ...options });
  const url = `ws://127.0.0.1:${server.ports.http}`;
  return { server, url, proxy: await startProxy(url) };
}

test.for(['binary', 'json'] as const)(
  'a %s client resumes with its events, its entities and the world as it is now',
  async (encoding) => {
    const { url, proxy } = await start();
    const [ann, bob] = [await join(proxy.url, 'ann', { encoding }), await join(url, 'bob')];
    const [own, stays, goes] = [await ann.spawn(at(1)), await bob.spawn(), await bob.spawn()];
    await until(ann, () => ann.entities.size === 3);
    const numbers = [];
    ann.subscribe('number', (number) => numbers.push(number));
    const [states, added, removed, missed] = [
      'state',
      'entityAdded',
      'entityRemoved',
      'eventsMissed',
    ].map((name) => record(ann, name));
    await ann.call('count', 2);
    await ann.call('slow');

    const waiting = ann.call('slow');
    proxy.cut();
    await expect(waiting).rejects.toMatchObject({ code: 'connection_lost' });
    await expect(ann.call('count', 1)).rejects.toMatchObject({ code: 'not_connected' });
    expect(ann.send('count', 1)).toBe(false);
    own.update(at(5));
    goes.despawn();
    await bob.call('count', 3);
    proxy.restore();

    await until(bob, () => bob.entities.get(own.id).position.x === 5);
    await bob.call('count', 1);
    await until(ann, () => numbers.length >= 6);
    expect(numbers).toEqual([1, 2, 3, 4, 5, 6]);
    expect(new Set(ann.entities.keys())).toEqual(new Set([own.id, stays.id]));
    expect([added, removed, missed]).toEqual([[], [[goes.current]], []]);
    expect(states).toMatchObject([
      ['reconnecting', { reason: 'connection_lost', retryable: true }],
      ['connected', undefined],
    ]);
  },
);

test('a teleport that a client was away for stands, also in the next channel, until it moves on', async () => {
  const { server, url, proxy } = await start({ channelCount: 2 });
  const [ann, bob] = [await join(proxy.url, 'ann'), await join(url, 'bob')];
  const own = await ann.spawn(at(1));
  const seen = (x: number) => until(ann, () => ann.entities.get(own.id)?.position.x === x);
  const corrected = record(ann, 'corrected');
  await seen(1);

  proxy.cut();
  await bob.call('teleport', own.id);
  await bob.call('banish', 'ann');
  while ((await server.channels())[1].players === 0) await next(bob, 'tick');
  proxy.restore();
  await seen(50);
  expect([ann.channel.id, own.current.position.x]).toEqual(['2', 50]);

  own.update(at(51));
  await seen(51);
  const lost = reaches(ann, 'reconnecting');
  proxy.cut();
  await lost;
  own.update(at(52));
  proxy.restore();
  await seen(52);
  expect(corrected).toHaveLength(1);
});

test('listing the channels does not wait for a cooldown', async () => {
  const ann = await join((await start()).url, 'ann');
  await ann.call('slow');
  ann.send('slow');
  expect(await ann.listChannels()).toMatchObject([{ id: '1', players: 1 }]);
});

test('a silent link is given up, and a client that missed too many events is told', async () => {
  const { url, proxy } = await start();
  const [ann, bob] = [await join(proxy.url, 'ann', { timeout: 2000 }), await join(url, 'bob')];
  const missed = record(ann, 'eventsMissed');
  const numbers = [];
  ann.subscribe('number', (number) => numbers.push(number));
  const lost = reaches(ann, 'reconnecting');
  const back = reaches(ann, 'connected');
  proxy.blackHole();
  await bob.call('count', 1500);
  proxy.restore();
  expect(await lost).toEqual(['reconnecting', { reason: 'timeout', retryable: true }]);
  await back;
  await ann.call('count', 1);
  expect([missed.length, numbers]).toEqual([1, [1501]]);
});

test('when a listener closes the client, later listeners still hear of that last', async () => {
  const { proxy } = await start();
  const client = await join(proxy.url, 'ann');
  client.on('state', () => client.close());
  const [states, closed] = [record(client, 'state'), reaches(client, 'closed')];
  proxy.cut();
  await closed;
  expect(states.map(([state]) => state)).toEqual(['reconnecting', 'closed']);
});

test('a kick, a newer login and an expired session are final', async () => {
  const { url, proxy } = await start({ resumeGrace: 0 });
  const kicked = await join(url, 'kicked');
  kicked.send('kick');
  expect(await next(kicked, 'state')).toEqual([
    'closed',
    { reason: 'kicked', retryable: false, message: 'Bye' },
  ]);

  const replaced = next(await join(url, 'twice'), 'state');
  const newer = await open(url);
  await newer.logIn('twice', PASSWORD);
  expect(await replaced).toEqual(['closed', { reason: 'replaced', retryable: false }]);

  const late = await join(proxy.url, 'late');
  const closed = reaches(late, 'closed');
  await late.spawn();
  await until(newer, () => newer.entities.size === 1);
  proxy.cut();
  await until(newer, () => newer.entities.size === 0);
  proxy.restore();
  expect(await closed).toMatchObject(['closed', { reason: 'session_not_found', retryable: false }]);
});

test('a client stops trying after reconnectFor, and a first connection is not retried', async () => {
  const { server, url, proxy } = await start();
  const client = await join(url, 'ann', { reconnectFor: 1 });
  const [states, closed] = [record(client, 'state'), reaches(client, 'closed')];
  proxy.cut();
  await expect(open(proxy.url)).rejects.toMatchObject({ code: 'connection_failed' });
  await expect(open(url.replace('ws', 'http'))).rejects.toThrow('must be a ws://');
  await server.stop();
  await closed;
  const why = { reason: 'shutdown', retryable: true };
  expect(states).toEqual([
    ['reconnecting', why],
    ['closed', why],
  ]);
});
