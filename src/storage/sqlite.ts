import { closeSync, existsSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Dialect, type SqliteDatabase, SqliteDialect } from 'kysely';
import Sqlite from 'libsql';
import { hasCode } from './errors.js';

/** How long a write waits for another process, such as the CLI, to finish its own. */
const BUSY_TIMEOUT = 4000;

export function sqliteDialect(path: string): Dialect {
  return new SqliteDialect({ database: () => open(path) });
}

async function open(path: string): Promise<SqliteDatabase> {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  // The file holds password hashes, and SQLite would create it readable by all. An existing one
  // is left alone, since closing any descriptor drops all of this process's locks on a file.
  if (!existsSync(path)) closeSync(openSync(path, 'a', 0o600));
  const database = new Sqlite(path);
  try {
    database.exec(`pragma busy_timeout = ${BUSY_TIMEOUT}`);
    await enableWal(database);
    database.exec('pragma synchronous = full');
    return database as SqliteDatabase;
  } catch (error) {
    database.close();
    throw error;
  }
}

/** When two processes switch a new file at once, one fails without waiting for `busy_timeout`. */
async function enableWal(database: Sqlite.Database): Promise<void> {
  const deadline = performance.now() + BUSY_TIMEOUT;
  for (;;) {
    try {
      database.exec('pragma journal_mode = wal');
      return;
    } catch (error) {
      if (!hasCode(error, 'SQLITE_BUSY') || performance.now() > deadline) throw error;
      await sleep(20);
    }
  }
}
