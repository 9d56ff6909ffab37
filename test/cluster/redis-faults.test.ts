import { describe, expect, it } from 'vitest';
import { startProxy } from '../support/proxy.js';
import { Books, createCluster, NO_CLUSTER, REDIS_URL, startOwnRedis } from './support.js';

const says = (text: string) => (entry) => entry.msg.startsWith(text);

describe.skipIf(NO_CLUSTER)('a cluster', () => {
  it('takes the channels of a node whose link to Redis is cut, and then takes it back', async () => {
    const [cluster, link] = await Promise.all([createCluster(), startProxy(REDIS_URL)]);
    const a = await cluster.start('a', { REDIS_URL: link.url });
    const b = await cluster.start('b');
    const books = new Books();
    await Promise.all([
      books.enter(a, 'ann', 'deposit', { hello: true }),
      books.enter(a, 'bob', 'deposit'),
      books.enter(b, 'cy', 'deposit', { hello: true }),
    ]);

    link.blackHole();
    await a.logEntry(says('Another node has taken the channel over'));
    expect((await a.admin('GET', '/readyz')).problems).toContain('Redis is down');
    link.restore();
    await books.progress();
    expect([await a.owners(), await b.owners()]).toEqual([['b'], ['b']]);
    await books.close({ mayRejoin: true });

    link.cut();
    expect((await a.stop()).code).toBe(0);
    await expect(cluster.start('c', { REDIS_URL: link.url })).rejects.toThrow('check REDIS_URL');
  });

  it('loses nothing and moves no channel when Redis restarts empty', async () => {
    const redis = await startOwnRedis();
    const cluster = await createCluster({ REDIS_URL: redis.url });
    const a = await cluster.start('a');
    const b = await cluster.start('b');
    const books = new Books();
    const [local] = await Promise.all([
      books.enter(a, 'ann', 'deposit'),
      books.enter(b, 'bob', 'note'),
      books.enter(b, 'cy', 'deposit', { hello: true }),
    ]);
    const [{ epoch }] = await b.channels();

    await redis.kill();
    await Promise.all([a, b].map((node) => node.logEntry(says('Redis is down'))));
    const { oks } = local;
    await local.client.until(() => local.oks > oks + 2);
    await redis.start();
    await books.progress();

    // A new channel starts only once the nodes trust Redis again.
    await b.admin('POST', '/api/channels/2/create');
    await expect.poll(b.owners).toEqual(['a', 'b']);
    expect((await b.channels())[0].epoch).toBe(epoch);
    expect([...books.ledger.replies.keys()]).toEqual(['ok']);
    await books.close();
  });
});
