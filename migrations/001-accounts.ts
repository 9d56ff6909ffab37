import { sql } from 'kysely';
import { createIndex, createTable, type Migration } from './migration.js';

export const accounts: Migration = {
  name: '001-accounts',
  async up(db, dialect) {
    await createTable(db, dialect, 'accounts')
      .addColumn('id', 'integer', (column) => column.primaryKey().autoIncrement())
      .addColumn('name', 'varchar(255)', (column) => column.notNull())
      .addColumn('name_key', 'char(64)', (column) => column.notNull().unique())
      .addColumn('password_hash', 'varchar(255)', (column) => column.notNull())
      .addColumn('banned', 'smallint', (column) => column.notNull().defaultTo(0))
      .addColumn('revision', 'integer', (column) => column.notNull().defaultTo(0))
      .addColumn('channel_id', 'varchar(32)')
      .addColumn('revoked', 'varchar(32)')
      .addColumn('data', sql`longtext`, (column) => column.notNull())
      .execute();
    await createIndex(db, dialect, 'accounts', 'channel_id');
    await createIndex(db, dialect, 'accounts', 'revoked');
  },
};
