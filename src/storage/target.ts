import { resolve } from 'node:path';

/** MySQL if there is a URL, otherwise a SQLite file in the folder. */
export interface DatabaseTarget {
  readonly databaseUrl?: string | undefined;
  readonly dataDir: string;
}

export function sqlitePath(dataDir: string): string {
  return resolve(dataDir, 'tickwarden.db');
}

export function databaseName(url: string): string {
  return decodeURIComponent(new URL(url).pathname.slice(1));
}

/** Names a MySQL database for people, without the URL's password. */
export function describeMysql(url: string): string {
  const { hostname, port } = new URL(url);
  return `MySQL database "${databaseName(url)}" at ${hostname}:${port || 3306}`;
}

export function describeDatabase({ databaseUrl, dataDir }: DatabaseTarget): string {
  return databaseUrl ? describeMysql(databaseUrl) : `SQLite database ${sqlitePath(dataDir)}`;
}
