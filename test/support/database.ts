import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createConnection } from 'mysql2/promise';
import { onTestFinished } from 'vitest';
import { migrate } from '#src/storage/migrate';
import { type DatabaseTarget, databaseName } from '#src/storage/target';

export type Dialect = 'sqlite' | 'mysql';

const serverUrl = process.env.TEST_DATABASE_URL;

export const dialects: Dialect[] = serverUrl ? ['sqlite', 'mysql'] : ['sqlite'];

/** A migrated database, and a data folder, that last until the test ends. */
export async function createDatabase(dialect: Dialect): Promise<DatabaseTarget> {
  const target = await reserveDatabase(dialect);
  await migrate(target);
  return target;
}

/** Like `createDatabase`, but the database does not exist yet. */
export async function reserveDatabase(dialect: Dialect): Promise<DatabaseTarget> {
  const dataDir = await mkdtemp(join(tmpdir(), 'tickwarden-'));
  onTestFinished(() => rm(dataDir, { recursive: true, force: true }));
  if (dialect === 'sqlite') return { databaseUrl: undefined, dataDir };

  const name = `${databaseName(mysqlUrl()) || 'tickwarden'}_${randomBytes(6).toString('hex')}`;
  onTestFinished(async () => {
    await queryMysql(mysqlUrl(''), 'drop database if exists ??', [name]);
  });
  return { databaseUrl: mysqlUrl(name), dataDir };
}

/** TEST_DATABASE_URL, or the same with another database. '' is the server alone. */
export function mysqlUrl(database?: string): string {
  if (!serverUrl) throw new Error('TEST_DATABASE_URL is not set');
  if (database === undefined) return serverUrl;
  return Object.assign(new URL(serverUrl), { pathname: `/${database}` }).href;
}

/** Runs SQL on a connection of its own, behind the back of the code under test. */
export async function queryMysql(url: string, sql: string, values: unknown[] = []) {
  const connection = await createConnection({ uri: url, charset: 'utf8mb4' });
  try {
    return (await connection.query(sql, values))[0];
  } finally {
    await connection.end();
  }
}
