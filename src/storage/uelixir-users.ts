import { Kysely, sql } from 'kysely';
import { Failure } from '../actor/index.js';
import { explainMysql, hasCode } from './errors.js';
import { mysqlDialect } from './mysql.js';
import { describeMysql } from './target.js';

/** Ids too large for a number come as strings, and binary columns as bytes. */
export interface UelixirUser {
  readonly id: number | string | null;
  readonly name: string | Buffer | null;
  readonly password: string | Buffer | null;
}

type Source = Kysely<{ users: UelixirUser }>;

const PAGE_SIZE = 200;
const QUERY_TIMEOUT = 60_000;

/**
 * Reads a UElixir `users` table in pages, by rising id, and never writes. The server converts
 * whatever charset the columns have, as it did for UElixir.
 */
export async function* readUelixirUsers(url: string): AsyncGenerator<UelixirUser[]> {
  const db: Source = new Kysely({ dialect: mysqlDialect(url, QUERY_TIMEOUT) });
  try {
    yield* pages(db);
  } catch (error) {
    if (!hasCode(error, 'ER_BAD_DB_ERROR', 'ER_NO_SUCH_TABLE', 'ER_BAD_FIELD_ERROR')) {
      throw explainMysql(error, url, 'MYSQL_URL');
    }
    const problem = `Found no table users(id, name, password) in the ${describeMysql(url)}`;
    throw new Failure('no_users_table', `${problem}: give the URL of UElixir's database`);
  } finally {
    await db.destroy();
  }
}

async function* pages(db: Source): AsyncGenerator<UelixirUser[]> {
  const users = db.selectFrom('users').select(['id', 'name', 'password']);
  yield await users.where('id', 'is', null).execute();

  let remaining = users.where('id', 'is not', null);
  for (;;) {
    const page = await remaining.orderBy('id').limit(PAGE_SIZE).execute();
    const last = page[PAGE_SIZE - 1]?.id;
    if (last === undefined || last === null) return yield page;
    // Ids need not be unique, so the rows that share the last one are read in full.
    const boundary = sql.val(BigInt(last)).$castTo<number>();
    const ties = await users.where('id', '=', boundary).execute();
    yield [...page.filter(({ id }) => id !== last), ...ties];
    remaining = users.where('id', '>', boundary);
  }
}
