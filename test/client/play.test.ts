import { expect, test } from 'vitest';
import { MemoryTransport } from '#src/index';
import { startServer, writeGame } from '../support/server.js';
import { PASSWORD } from '../support/wire-client.js';
import { join, next, open, record, until } from './support.js';

const GAME = `
import { z } from 'zod';
export default {
  onJoin: (channel, player) => player.send('welcome', channel.id),
  onUpdate: (channel, player, entity) => entity.position.x < 100,
  messages: {
    add: { input: z.number(), handle: (channel, player, n) => n + 2 },
    say: { reply: false, handle: (channel, player, text) => channel.broadcast('said', text) },
    buy: { handle: (channel) => channel.refuse('too_poor') },
    where: { handle: (channel, player) => player.entities[0].position.x },
    travel: { handle: (channel, player, to) => player.moveTo(to) },
    push: { handle: (channel, player, x) => channel.update(player.entities[0].id, { position: { x, y: 0, z: 0 } }) },
  },
};`;

const at = (x: number) => ({ position: { x, y: 0, z: 0 } });

async function start(options = {}) {
  const memory = new MemoryTransport();
  const game = await writeGame(GAME);
  const started = await startServer({ game, channelCount: 2, transports: [memory], ...options });
  const { tcp, http } = started.server.ports;
  return { ...started, memory, tcp: `tcp://127.0.0.1:${tcp}`, ws: `ws://127.0.0.1:${http}` };
}

test('a player calls, hears events and shares entities, on every transport and encoding', async () => {
  const server = await start();
  const watcher = await join(server.ws, 'watcher');
  for (const way of ['ws', 'tcp', 'memory']) {
    for (const encoding of ['binary', 'json'] as const) {
      const name = `${way}-${encoding}`;
      const client = await open(server[way], { encoding });
      const heard = [];
      client.subscribe('welcome', (data) => heard.push(data));
      client.subscribe('said', (data) => heard.push(data));
      const id = await client.register(name, PASSWORD);
      expect(await client.logIn(name, PASSWORD)).toEqual({ id, name });
      client.send('say', { text: 'héllo\n' });
      expect(await client.call('add', 40)).toBe(42);
      expect(heard).toEqual(['1', { text: 'héllo\n' }]);

      const added = next(watcher, 'entityAdded');
      const own = await client.spawn({ kind: 'hero', ...at(1), components: { Hp: { now: '9' } } });
      expect(await added).toEqual([own.current]);
      const before = await until(client, () => client.entities.get(own.id));
      own.update({ ...at(2.5), components: { Hp: { max: '10' } } });
      expect(await next(client, 'entityChanged')).toEqual([own.current, before]);
      expect(own.current.components).toEqual({ Hp: { now: '9', max: '10' } });
      own.despawn();
      const removals = [next(client, 'entityRemoved'), next(watcher, 'entityRemoved')];
      expect(await Promise.all(removals)).toEqual([[own.current], [own.current]]);

      for (const figure of Object.values(client.stats)) expect(figure).toBeGreaterThan(0);
      const states = record(client, 'state');
      await client.logOut();
      expect(states).toEqual([['closed', { reason: 'logout', retryable: false }]]);
    }
  }
});

test('a failure carries its code and detail, and the connection goes on', async () => {
  const { ws } = await start();
  const client = await open(ws);
  await expect(client.call('add', 1)).rejects.toMatchObject({ code: 'not_authenticated' });
  await expect(client.logIn('ann', PASSWORD)).rejects.toMatchObject({
    code: 'user_name_not_exists',
  });
  await client.register('ann', PASSWORD);
  await client.logIn('ann', PASSWORD);
  await expect(client.call('add', 'two')).rejects.toMatchObject({
    name: 'ClientError',
    code: 'invalid_input',
    detail: expect.stringContaining('number'),
  });
  await expect(client.call('buy')).rejects.toMatchObject({ code: 'too_poor' });
  await expect(client.call('say', 'x'.repeat(300_000))).rejects.toMatchObject({
    code: 'too_large',
  });
  await expect(client.spawn(at(Number.NaN))).rejects.toMatchObject({ code: 'invalid_entity' });
  client.send('buy');
  expect(await next(client, 'error')).toMatchObject([{ code: 'too_poor' }]);
  expect(await client.call('say', 'unanswered, unless it is called')).toBeNull();
});

test('a listener that throws harms no other, and one that unsubscribes hears no more', async () => {
  const client = await join((await start()).memory, 'ann');
  const errors = record(client, 'error');
  const heard = [];
  const listener = (text) => heard.push(text);
  const stops = [
    client.subscribe('said', () => JSON.parse('{')),
    client.subscribe('said', async () => Promise.reject(new RangeError('later'))),
  ];
  client.subscribe('said', listener);
  await client.call('say', 'one');
  for (const stop of stops) stop();
  await client.call('say', 'two');
  client.unsubscribe('said', listener);
  await client.call('say', 'three');
  expect(heard).toEqual(['one', 'two']);
  expect(errors).toEqual([[expect.any(SyntaxError)], [expect.any(RangeError)]]);
});

test('an own entity follows refusals and corrections, and is sent ahead of a call', async () => {
  const client = await join((await start()).tcp, 'ann');
  const own = await client.spawn(at(1));
  own.update(at(7));
  expect(await client.call('where')).toBe(7);

  own.update(at(500));
  const [refusal] = await Promise.all([next(client, 'updateRefused'), next(client, 'corrected')]);
  expect(refusal).toEqual(['update_refused', own.id]);
  expect(own.current.position.x).toBe(7);

  // The update crosses the correction on the wire, and must not undo it.
  const pushed = client.call('push', 50);
  own.update(at(8));
  await Promise.all([pushed, client.call('add', 0)]);
  expect(own.current.position.x).toBe(50);
  expect(await client.call('where')).toBe(50);
});

test('a player changes channel by its own wish or the game’s, and takes its entities along', async () => {
  const { ws } = await start();
  const [ann, bob] = [await join(ws, 'ann'), await join(ws, 'bob')];
  const [own, other] = [await ann.spawn(at(1)), await bob.spawn(at(2))];
  await until(ann, () => ann.entities.size === 2);
  const [channels, removed] = [record(ann, 'channel'), record(ann, 'entityRemoved')];

  await ann.joinChannel('2');
  await until(ann, () => ann.entities.size === 1);
  expect([...ann.entities.keys()]).toEqual([own.id]);
  expect(removed).toEqual([[other.current]]);
  expect(await ann.listChannels()).toMatchObject([{ players: 1 }, { id: '2', players: 1 }]);

  ann.send('travel', 'nowhere');
  expect(await next(ann, 'moveFailed')).toEqual(['channel_not_found']);
  ann.send('travel', '1');
  await until(ann, () => ann.entities.has(other.id));
  expect(channels.flat()).toEqual(['2', '1'].map((id) => ({ id, status: 'running' })));
});

test('a channel’s restart adds and removes nothing', async () => {
  const { server, tcp } = await start();
  const client = await join(tcp, 'ann');
  const own = await client.spawn(at(1));
  await until(client, () => client.entities.size === 1);
  const noise = ['entityAdded', 'entityRemoved', 'state'].map((name) => record(client, name));
  await server.restartChannel('1');
  own.update(at(2));
  await until(client, () => client.interpolated(own.id).position.x === 2);
  expect(noise.flat()).toEqual([]);
});
