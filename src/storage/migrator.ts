import type { Kysely } from 'kysely';
import { MIGRATIONS } from '../../migrations/index.js';
import { createTable, type Migration } from '../../migrations/migration.js';
import { Failure } from '../actor/index.js';
import { hasCode } from './errors.js';
import type { Database } from './schema.js';
import { type DatabaseTarget, describeDatabase } from './target.js';

const LEDGER = 'tickwarden_migrations';

/**
 * Applies what is pending, and returns the names. It takes no lock, so none can be left behind:
 * migrations are safe to repeat instead.
 */
export async function applyMigrations(db: Database, target: DatabaseTarget): Promise<string[]> {
  const dialect = target.databaseUrl ? 'mysql' : 'sqlite';
  const untyped = db as Kysely<unknown>;
  await createTable(untyped, dialect, LEDGER)
    .addColumn('name', 'varchar(100)', (column) => column.primaryKey())
    .execute();
  const pending = await pendingMigrations(db, target);
  for (const { name, up } of pending) {
    await up(untyped, dialect);
    await db.insertInto(LEDGER).orIgnore().values({ name }).execute();
  }
  return pending.map(({ name }) => name);
}

export async function requireMigrated(db: Database, target: DatabaseTarget): Promise<void> {
  if ((await pendingMigrations(db, target)).length === 0) return;
  const advice = 'run "tickwarden migrate" (npm run migrate)';
  const message = `The ${describeDatabase(target)} has pending migrations: ${advice}`;
  throw new Failure('migrations_pending', message);
}

async function pendingMigrations(db: Database, target: DatabaseTarget): Promise<Migration[]> {
  const applied = await appliedMigrations(db);
  const unknown = applied.find((name) => !MIGRATIONS.some((known) => known.name === name));
  if (unknown) {
    const problem = `The ${describeDatabase(target)} is newer than this version (it has ${unknown})`;
    throw new Failure('database_too_new', `${problem}: upgrade Tickwarden`);
  }
  return MIGRATIONS.filter(({ name }) => !applied.includes(name));
}

async function appliedMigrations(db: Database): Promise<string[]> {
  try {
    const rows = await db.selectFrom(LEDGER).select('name').execute();
    return rows.map(({ name }) => name);
  } catch (error) {
    if (hasCode(error, 'ER_NO_SUCH_TABLE')) return [];
    throw error;
  }
}
