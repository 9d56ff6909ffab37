import { sql } from 'kysely';
import { createTable, type Migration } from './migration.js';

export const channels: Migration = {
  name: '002-channels',
  async up(db, dialect) {
    await createTable(db, dialect, 'channels')
      .addColumn('id', 'varchar(32)', (column) => column.primaryKey())
      .addColumn('wanted', 'smallint')
      .addColumn('epoch', 'integer', (column) => column.notNull().defaultTo(0))
      .addColumn('version', 'bigint')
      .addColumn('tick', 'bigint', (column) => column.notNull().defaultTo(0))
      .addColumn('world', sql`longtext`)
      .addColumn('residents', sql`longtext`)
      .execute();
    await createTable(db, dialect, 'clock')
      .addColumn('id', 'integer', (column) => column.primaryKey())
      .addColumn('tick', 'double precision', (column) => column.notNull())
      .addColumn('time', 'double precision', (column) => column.notNull())
      .addColumn('time_step', 'double precision', (column) => column.notNull())
      .execute();
  },
};
