import { createConnection } from 'mysql2/promise';
import { describe, expect, it, onTestFinished } from 'vitest';
import { connect } from '#src/storage/database';
import { PASSWORD } from '../support/wire-client.js';
import { Books, createCluster, NO_CLUSTER, TIME_STEP } from './support.js';

const HOUR = 3_600_000;
const skewed = (SKEW: number) => ({
  SKEW,
  NODE_OPTIONS: `--import=${new URL('skewed-date.mjs', import.meta.url)}`,
});

describe.skipIf(NO_CLUSTER)('a cluster', () => {
  it('carries on from the last save after kill -9, though its clocks differ', async () => {
    const cluster = await createCluster();
    const a = await cluster.start('a', skewed(HOUR));
    const b = await cluster.start('b', { ...skewed(-HOUR), ACCEPTOR_THREADS: 2 });
    const books = new Books();
    const [ghost, hello] = await Promise.all([
      a.join('ghost'),
      a.join('hello', { hello: true }),
      books.enter(b, 'ann', 'deposit'),
      books.enter(b, 'bob', 'note', { hello: true, transport: 'websocket' }),
    ]);
    const [ghostEntity, helloEntity] = await Promise.all([ghost.spawn(1), hello.spawn(2)]);
    await hello.request('deposit', 0);
    const late = await b.connect();
    const credentials = { user_name: 'late', password: PASSWORD };
    await late.request('register_user', credentials);
    const [before] = await b.channels();

    await a.stop('SIGKILL');
    expect((await late.request('authenticate', credentials)).args).toBe('server_busy');
    await books.progress();
    expect((await late.request('authenticate', credentials)).result).toBe('ok');
    const seen = await (await b.resume(hello)).sees((each) => !each[ghostEntity]);
    expect(seen[helloEntity].x).toBe(2);
    await expect.poll(b.players).toEqual(['ann', 'bob', 'hello', 'late']);
    await b.join('ghost');

    const [after] = await b.channels();
    expect([before.node, after.node]).toEqual(['a', 'b']);
    expect(after.epoch).toBeGreaterThan(before.epoch);
    expect(books.ledger.replies.get('outcome_unknown')).toBeGreaterThan(0);
    await books.close({ mayLoseNotes: true });
  });

  it('lets a node that wakes from SIGSTOP neither save nor acknowledge, and heals', async () => {
    const cluster = await createCluster();
    const a = await cluster.start('a');
    const b = await cluster.start('b');
    const books = new Books();
    const [twin] = await Promise.all([
      a.join('twin', { hello: true }),
      books.enter(a, 'ann', 'deposit', { hello: true }),
      books.enter(a, 'bob', 'deposit'),
      books.enter(b, 'cy', 'deposit'),
      books.enter(b, 'di', 'note', { hello: true }),
    ]);

    a.child.kill('SIGSTOP');
    twin.send('deposit', 100);
    await b.logEntry(({ msg }) => msg === 'This node runs the channel now');
    const newer = await b.join('twin');
    await newer.request('deposit', 200);
    a.child.kill('SIGCONT');

    expect(JSON.parse((await twin.next('close')).args).reason).toBe('replaced');
    const answer = twin.lines.find(({ request }) => request === 'deposit');
    expect([undefined, 'outcome_unknown']).toContain(answer?.args);
    await books.progress();
    expect([await a.owners(), await b.owners()]).toEqual([['b'], ['b']]);
    expect(JSON.parse((await newer.request('audit')).args).applied).toEqual([[200, 200]]);
    await books.close({ mayLoseNotes: true, mayRejoin: true });
  });

  it('has the database drop the locks of a frozen node within seconds', async () => {
    const db = await connect({ databaseUrl: (await createCluster()).DATABASE_URL });
    onTestFinished(() => db.destroy());
    const { rows } = await db.executeQuery({ sql: 'select @@wait_timeout as s', parameters: [] });
    expect(Number(rows[0].s)).toBe(4);
  });

  it('answers what a dead node had yet to pass on for a player that it moved', async () => {
    const cluster = await createCluster({ CHANNEL_COUNT: 2, TIME_STEP: 250 });
    const a = await cluster.start('a');
    const b = await cluster.start('b');
    await expect.poll(b.owners).toEqual(['a', 'b']);
    const ann = await b.join('ann', { hello: true });
    const entity = await ann.spawn(3);
    const db = await createConnection(cluster.DATABASE_URL);
    onTestFinished(() => db.end());

    // Channel 2 claims the account first, and seats the player at its next tick.
    await ann.request('send_me', '"2"');
    while ((await db.query('select channel_id from accounts'))[0][0].channel_id !== '2');
    a.child.kill('SIGKILL');
    ann.send('note', 0);
    const reply = await ann.next('note');
    expect([null, 'outcome_unknown']).toContain(reply.args);

    await expect.poll(b.owners).toEqual(['b', 'b']);
    expect((await b.channels()).map(({ players }) => players)).toEqual([0, 1]);
    expect((await ann.sees())[entity].x).toBe(3);
    expect((await ann.request('deposit', 1)).result).toBe('ok');
  });

  it('loses nothing in a rolling deploy, and every node exits by itself', async () => {
    const cluster = await createCluster({ CHANNEL_COUNT: 2 });
    const a = await cluster.start('a');
    const books = new Books();
    const hello = await a.join('hello', { hello: true });
    const entity = await hello.spawn(4);
    const b = await cluster.start('b', skewed(HOUR));
    await Promise.all([
      books.enter(b, 'ann', 'note'),
      books.enter(b, 'bob', 'note', { hello: true }),
      books.enter(b, 'cy', 'deposit', { hello: true, transport: 'websocket' }),
    ]);
    await expect.poll(b.owners).toEqual(['a', 'b']);

    expect((await a.stop()).code).toBe(0);
    expect(JSON.parse((await hello.next('close')).args).retryable).toBe(true);
    const resumed = await b.resume(hello);
    expect(resumed.session.missed_events).toBe(false);
    expect((await resumed.sees())[entity].x).toBe(4);
    expect(resumed.snapshots[0].time_stamp * TIME_STEP).toBeLessThan(HOUR / 2);
    await books.progress();
    expect([...books.ledger.replies.keys()]).toEqual(['ok']);
    await books.close();

    expect((await b.stop()).code).toBe(0);
    expect([...a.logs, ...b.logs].filter(({ level }) => ['error', 50].includes(level))).toEqual([]);
  });
});
