import { sql } from 'kysely';
import { describe, expect, it } from 'vitest';
import { withDatabase } from '#src/storage/database';
import { createDatabase, dialects, queryMysql } from '../support/database.js';
import { startProxy } from '../support/proxy.js';
import { runStorage } from './run-storage.js';

async function setUp() {
  const target = await createDatabase('mysql');
  const proxy = await startProxy(target.databaseUrl);
  const storage = await runStorage({ ...target, databaseUrl: proxy.url });
  await storage.call({ type: 'create_account', name: 'Ada', passwordHash: 'hash' });
  const find = () => storage.call({ type: 'find_account', name: 'Ada' }, 20_000);
  /** More at once than the pool has connections. Resolves with each call's name or error code. */
  const findMany = async () => {
    const results = await Promise.allSettled(Array.from({ length: 30 }, find));
    return new Set(results.map((result) => result.reason?.code ?? result.value.name));
  };
  await findMany();
  return { proxy, findMany };
}

describe.runIf(dialects.includes('mysql'))('MySQL', () => {
  it('fails calls with a code while it is down, and serves the first ones after', async () => {
    const { proxy, findMany } = await setUp();
    proxy.cut();
    expect(await findMany()).toEqual(new Set(['database_unavailable']));
    proxy.restore();
    expect(await findMany()).toEqual(new Set(['Ada']));
  });

  it.each(['cut', 'blackHole'])('fails no call after a %s of idle connections', async (outage) => {
    const { proxy, findMany } = await setUp();
    proxy[outage]();
    proxy.restore();
    expect(await findMany()).toEqual(new Set(['Ada']));
  });

  it('gives up on a link that drops packets, and heals with it', async () => {
    const { proxy, findMany } = await setUp();
    proxy.blackHole();
    expect(await findMany()).toEqual(new Set(['database_unavailable']));
    proxy.restore();
    expect(await findMany()).toEqual(new Set(['Ada']));
  });

  it('reconnects after the server has closed an idle connection', async () => {
    const target = await createDatabase('mysql');
    await withDatabase(target, async (db) => {
      const session = async () => (await sql`select connection_id() as id`.execute(db)).rows[0].id;
      const first = await session();
      await sql`set wait_timeout = 1`.execute(db);
      const listed = 'select id from information_schema.processlist where id = ?';
      await expect.poll(() => queryMysql(target.databaseUrl, listed, [first])).toEqual([]);
      expect(await session()).not.toBe(first);
    });
  });

  it('refuses a statement over max_allowed_packet as too large, and not as an outage', async () => {
    await withDatabase(await createDatabase('mysql'), async (db) => {
      const [{ limit }] = (await sql`select @@max_allowed_packet as \`limit\``.execute(db)).rows;
      const measure = (size: number) => sql`select length(${'?'.repeat(size)}) as size`.execute(db);
      await expect(measure(limit)).rejects.toMatchObject({ code: 'too_large' });
      expect((await measure(limit - 50)).rows).toEqual([{ size: limit - 50 }]);
    });
  });

  it('keeps the values of a statement out of its error', async () => {
    const failed = withDatabase(await createDatabase('mysql'), (db) =>
      sql`insert into clock values (${'a secret'}, 0, 0, 0)`.execute(db),
    );
    const error = await failed.catch((thrown) => thrown);
    expect(error.message).toContain('ER_TRUNCATED_WRONG_VALUE');
    expect(error.message).not.toContain('secret');
  });
});
