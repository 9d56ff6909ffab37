import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { connect } from './database.js';
import { explain, hasCode, isUnreachable } from './errors.js';
import { applyMigrations } from './migrator.js';
import { type DatabaseTarget, databaseName } from './target.js';

/** Changing a large table takes far longer than any query of a running server. */
const STATEMENT_TIMEOUT = 600_000;
const RETRY_INTERVAL = 250;

export interface MigrateOptions {
  /** How long to keep trying a MySQL server that cannot be reached, as it may be booting. */
  readonly patience?: number;
  /** Called once, when that wait begins. */
  readonly onWait?: () => void;
}

export interface MigrateReport {
  /** The MySQL database itself was missing. */
  readonly created: boolean;
  readonly applied: readonly string[];
}

export async function migrate(
  target: DatabaseTarget,
  { patience = 0, onWait }: MigrateOptions = {},
): Promise<MigrateReport> {
  const deadline = performance.now() + patience;
  for (let attempt = 1; ; attempt++) {
    try {
      return await createAndApply(target);
    } catch (error) {
      if (!isUnreachable(error) || performance.now() >= deadline) throw explain(error, target);
      if (attempt === 1) onWait?.();
      await sleep(RETRY_INTERVAL);
    }
  }
}

async function createAndApply(target: DatabaseTarget): Promise<MigrateReport> {
  const db = await connect(target, STATEMENT_TIMEOUT);
  try {
    return { created: false, applied: await applyMigrations(db, target) };
  } catch (error) {
    if (!target.databaseUrl || !hasCode(error, 'ER_BAD_DB_ERROR')) throw error;
    await createMysqlDatabase(target, target.databaseUrl);
    return { created: true, applied: await applyMigrations(db, target) };
  } finally {
    await db.destroy();
  }
}

async function createMysqlDatabase(target: DatabaseTarget, url: string): Promise<void> {
  const server = Object.assign(new URL(url), { pathname: '/' });
  const db = await connect({ ...target, databaseUrl: server.href }, STATEMENT_TIMEOUT);
  try {
    const name = sql.id(databaseName(url));
    await sql`create database if not exists ${name} character set utf8mb4`.execute(db);
  } finally {
    await db.destroy();
  }
}
