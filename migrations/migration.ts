import { type CreateTableBuilder, type Kysely, sql } from 'kysely';

export type DialectName = 'mysql' | 'sqlite';

/**
 * One change to the schema. MySQL cannot roll such a change back, so every statement must be safe
 * to repeat: that is what lets a run that died halfway, or two runs at once, finish.
 */
export interface Migration {
  readonly name: string;
  up(db: Kysely<unknown>, dialect: DialectName): Promise<void>;
}

/** Starts a table that is transactional and holds any text, whatever the server's defaults. */
export function createTable(
  db: Kysely<unknown>,
  dialect: DialectName,
  name: string,
): CreateTableBuilder<string> {
  const table = db.schema.createTable(name).ifNotExists();
  if (dialect === 'sqlite') return table;
  return table.modifyEnd(sql`engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin`);
}

export async function createIndex(
  db: Kysely<unknown>,
  dialect: DialectName,
  table: string,
  column: string,
): Promise<void> {
  const index = db.schema.createIndex(`${table}_${column}`).on(table).column(column);
  if (dialect === 'sqlite') return index.ifNotExists().execute();
  // MySQL has no CREATE INDEX IF NOT EXISTS.
  await index.execute().catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ER_DUP_KEYNAME') throw error;
  });
}
