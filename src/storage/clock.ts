import type { ClockAnchor } from './messages.js';
import type { Database } from './schema.js';

/** The `clock` table, which has at most one row. */
export class ClockTable {
  constructor(private readonly db: Database) {}

  read(): Promise<ClockAnchor | undefined> {
    return this.db
      .selectFrom('clock')
      .select(['tick', 'time', 'time_step as timeStep'])
      .executeTakeFirst();
  }

  async write({ tick, time, timeStep }: ClockAnchor): Promise<void> {
    await this.db.replaceInto('clock').values({ id: 1, tick, time, time_step: timeStep }).execute();
  }
}
