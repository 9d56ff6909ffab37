import { writeFile } from 'node:fs/promises';
import { Redis } from 'ioredis';
import { unpack } from 'msgpackr';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startServer } from '../support/server.js';
import { createCluster, NO_CLUSTER, REDIS_URL } from './support.js';

const closeReason = async (client) => JSON.parse((await client.next('close')).args).reason;

it('refuses REDIS_URL with SQLite, and CHANNEL_COUNT=0 without REDIS_URL', async () => {
  const redisUrl = 'redis://127.0.0.1:6379';
  await expect(startServer({ redisUrl })).rejects.toThrow('cannot share a SQLite file');
  await expect(startServer({ channelCount: 0 })).rejects.toThrow('needs REDIS_URL');
});

describe.skipIf(NO_CLUSTER)('a cluster', () => {
  it('is one server to its players, and another prefix is another server', async () => {
    const [cluster, other] = await Promise.all([createCluster(), createCluster()]);
    const a = await cluster.start('a');
    const [b, c, x] = await Promise.all([
      cluster.start('b'),
      cluster.start('c', { CHANNEL_COUNT: 0 }),
      other.start('x'),
    ]);
    const hello = { hello: true };
    const [ann, bob, cy, di, stranger] = await Promise.all([
      a.join('ann', hello),
      b.join('bob', hello),
      b.join('cy', hello),
      c.join('di', hello),
      x.join('ann'),
    ]);
    const entity = await di.spawn(5);
    await Promise.all([ann, bob].map((each) => each.sees((seen) => seen[entity])));
    expect(await stranger.sees()).toEqual({});
    expect([await c.owners(), await x.owners()]).toEqual([['a'], ['x']]);

    // Three players on two other nodes, and one publish a tick.
    const redis = new Redis(REDIS_URL);
    onTestFinished(() => redis.disconnect());
    const published = [];
    redis.on('pmessageBuffer', (_, topic, bytes) => published.push([String(topic), bytes]));
    await redis.psubscribe(`${cluster.REDIS_PREFIX}*`);
    await di.ticks(10);
    const topics = published.filter(([, bytes]) => bytes.includes(entity)).map(([topic]) => topic);
    expect(new Set(topics)).toEqual(new Set([`${cluster.REDIS_PREFIX}snapshots:1`]));
    const ticks = published
      .filter(([topic]) => topic === topics[0])
      .map(([, bytes]) => unpack(bytes).delivery.tick);
    expect(ticks).toEqual([...new Set(ticks)]);

    const newer = await c.join('ann', hello);
    expect(await closeReason(ann)).toBe('replaced');
    await c.admin('POST', '/api/notice', { text: 'Hear ye' });
    expect((await bob.next('notice')).args).toBe('Hear ye');
    await c.admin('POST', '/api/players/kick', { name: 'bob' });
    expect(await closeReason(bob)).toBe('kicked');
    await c.admin('POST', '/api/players/ban', { name: 'cy' });
    expect(await closeReason(cy)).toBe('banned');
    await expect(a.join('cy')).rejects.toThrow('banned');

    const logins = await Promise.allSettled([a, b, c].map((node) => node.join('di')));
    const rivals = [di, ...logins.flatMap(({ value }) => value ?? [])];
    await expect.poll(() => rivals.filter(({ isClosed }) => !isClosed).length).toBe(1);
    await expect.poll(b.players).toEqual(['ann', 'di']);
    expect([newer.isClosed, stranger.isClosed]).toEqual([false, false]);

    // A node that only relays is left out, though it has the fewest channels.
    for (const id of ['2', '3']) await c.admin('POST', `/api/channels/${id}/create`);
    expect(new Set(await c.owners())).toEqual(new Set(['a', 'b']));
    await expect(cluster.start('d', { TIME_STEP: 20 })).rejects.toThrow('TIME_STEP=50');
  });

  it('creates, restarts, stops and hands over channels from any node, failed or not', async () => {
    const cluster = await createCluster();
    const a = await cluster.start('a');
    const b = await cluster.start('b');
    const ann = await b.join('ann', { hello: true });
    const entity = await ann.spawn(6);

    expect(await a.admin('POST', '/api/channels/cave/create')).toMatchObject({
      status: 'running',
      node: 'b',
    });
    const before = await b.channels();
    const restarted = JSON.parse((await b.cli(['channel', 'restart', '--all', '--json'])).stdout);
    for (const [index, { epoch, restarts }] of restarted.entries()) {
      expect([epoch > before[index].epoch, restarts]).toEqual([true, 1]);
    }
    await writeFile(cluster.GAME, 'export default {');
    const { message } = await b.admin('POST', '/api/channels/1/restart');
    expect(message).toContain('game.ts');

    expect((await ann.request('join_channel', 'cave')).args).toBe('cave');
    await ann.request('wreck');
    await expect.poll(async () => (await a.channels())[1].status).toBe('failed');
    await a.admin('POST', '/api/channels/cave/stop');
    expect([await a.owners(), await b.owners()]).toEqual([['a'], ['a']]);
    expect((await ann.sees())[entity].x).toBe(6);

    await ann.request('wreck');
    await expect.poll(async () => (await b.channels())[0].status).toBe('failed');
    expect((await a.stop()).code).toBe(0);
    await expect.poll(b.channels).toMatchObject([{ node: 'b', status: 'failed', players: 1 }]);
    expect((await ann.sees())[entity].x).toBe(6);
  });
});
