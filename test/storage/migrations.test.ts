import { stat, writeFile } from 'node:fs/promises';
import { sql } from 'kysely';
import { describe, expect, it } from 'vitest';
import { Accounts } from '#src/storage/accounts';
import { withDatabase } from '#src/storage/database';
import { migrate } from '#src/storage/migrate';
import { databaseName, describeDatabase, sqlitePath } from '#src/storage/target';
import {
  createDatabase,
  dialects,
  mysqlUrl,
  queryMysql,
  reserveDatabase,
} from '../support/database.js';
import { startProxy } from '../support/proxy.js';
import { runCommand } from './run-command.js';
import { runStorage } from './run-storage.js';

describe.each(dialects)('migrating %s', (dialect) => {
  it('finishes when several processes run it at once, and then has nothing to do', async () => {
    const target = await reserveDatabase(dialect);
    const database = describeDatabase(target);
    const runs = await Promise.all([1, 2, 3].map(() => runCommand(target, ['migrate'])));
    for (const run of runs) {
      expect(run).toEqual({ code: 0, stdout: expect.stringContaining(database), stderr: '' });
    }
    const again = await runCommand(target, ['migrate']);
    expect(again.stdout).toBe(`The ${database} is already up to date\n`);
  });

  it('finishes a run that died halfway, and loses nothing', async () => {
    const target = await createDatabase(dialect);
    await withDatabase(target, async (db) => {
      await new Accounts(db).create('Ada', 'hash');
      await db.deleteFrom('tickwarden_migrations').execute();
      await db.schema.dropTable('clock').execute();
    });
    expect((await migrate(target)).applied).toEqual(['001-accounts', '002-channels']);
    const storage = await runStorage(target);
    expect(await storage.call({ type: 'find_account', name: 'Ada' })).toMatchObject({ id: 1 });
    expect(await storage.call({ type: 'read_clock' })).toMatchObject({ savedTick: 0 });
  });

  it('refuses a database from a newer version', async () => {
    const target = await createDatabase(dialect);
    await withDatabase(target, (db) =>
      db.insertInto('tickwarden_migrations').values({ name: '999-future' }).execute(),
    );
    await expect(migrate(target)).rejects.toThrow(/999-future.*upgrade Tickwarden$/);
    await expect(runStorage(target)).rejects.toMatchObject({ code: 'database_too_new' });
  });
});

describe('starting on SQLite', () => {
  it('makes and migrates a private, durable file by itself', async () => {
    const dataDir = `${(await reserveDatabase('sqlite')).dataDir}/new/folder`;
    const storage = await runStorage({ dataDir });
    expect(await storage.call({ type: 'create_account', name: 'Ada', passwordHash: '' })).toBe(1);
    expect((await stat(sqlitePath(dataDir))).mode & 0o077).toBe(0);
    const modes = sql`select * from pragma_journal_mode, pragma_synchronous`;
    const { rows } = await withDatabase({ dataDir }, (db) => modes.execute(db));
    expect(rows).toEqual([{ journal_mode: 'wal', synchronous: 2 }]);
  });

  it('names a file that is no database', async () => {
    const target = await reserveDatabase('sqlite');
    await writeFile(sqlitePath(target.dataDir), 'a shopping list'.repeat(100));
    await expect(runStorage(target)).rejects.toThrow(/tickwarden\.db.*not a database.*DATA_DIR/);
  });
});

describe.runIf(dialects.includes('mysql'))('starting on MySQL', () => {
  it('says to migrate a missing or empty database, whose own charset does not matter', async () => {
    const target = await reserveDatabase('mysql');
    await expect(runStorage(target)).rejects.toThrow(/does not exist: run "tickwarden migrate"/);
    const name = databaseName(target.databaseUrl);
    await queryMysql(mysqlUrl(''), 'create database ?? character set latin1', [name]);
    await expect(runStorage(target)).rejects.toThrow(
      /pending migrations: run "tickwarden migrate"/,
    );

    expect((await migrate(target)).created).toBe(false);
    const storage = await runStorage(target);
    await storage.call({ type: 'create_account', name: '🦊', passwordHash: '' });
    expect(await storage.call({ type: 'find_account', name: '🦊' })).toMatchObject({ name: '🦊' });
  });

  it('says that the password is wrong, without showing it', async () => {
    const target = await reserveDatabase('mysql');
    const url = Object.assign(new URL(target.databaseUrl), { password: 'not-this-one' });
    const error = await runStorage({ ...target, databaseUrl: url.href }).catch((thrown) => thrown);
    expect(error.message).toMatch(/^The MySQL .* check user and password in DATABASE_URL$/);
    expect(error.stack).not.toContain('not-this-one');
  });

  it('says that the server cannot be reached, while a migration waits for it', async () => {
    const direct = await reserveDatabase('mysql');
    const proxy = await startProxy(direct.databaseUrl);
    const target = { ...direct, databaseUrl: proxy.url };
    const advice = /^Cannot reach the MySQL .*: start it, or correct DATABASE_URL$/;
    proxy.cut();
    await expect(runStorage(target)).rejects.toThrow(advice);
    await expect(migrate(target)).rejects.toThrow(advice);
    const report = await migrate(target, { patience: 20_000, onWait: proxy.restore });
    expect(report.created).toBe(true);
  });
});
