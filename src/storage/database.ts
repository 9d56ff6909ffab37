import { Kysely } from 'kysely';
import { explain } from './errors.js';
import { applyMigrations, requireMigrated } from './migrator.js';
import type { Database } from './schema.js';
import { type DatabaseTarget, sqlitePath } from './target.js';

/** Loads only the driver that the target needs. Nothing connects until the first query. */
export async function connect(target: DatabaseTarget, queryTimeout?: number): Promise<Database> {
  const dialect = target.databaseUrl
    ? (await import('./mysql.js')).mysqlDialect(target.databaseUrl, queryTimeout)
    : (await import('./sqlite.js')).sqliteDialect(sqlitePath(target.dataDir));
  return new Kysely({ dialect });
}

/** A database that is ready for use. A MySQL one may be shared, so only an operator migrates it. */
export async function openDatabase(target: DatabaseTarget): Promise<Database> {
  const db = await connect(target);
  try {
    await (target.databaseUrl ? requireMigrated(db, target) : applyMigrations(db, target));
    return db;
  } catch (error) {
    await db.destroy();
    throw explain(error, target);
  }
}

/** Opens the database for one job, and closes it again. */
export async function withDatabase<T>(
  target: DatabaseTarget,
  work: (db: Database) => Promise<T>,
): Promise<T> {
  const db = await openDatabase(target);
  try {
    return await work(db);
  } catch (error) {
    throw explain(error, target);
  } finally {
    await db.destroy();
  }
}
