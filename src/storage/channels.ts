import { sql } from 'kysely';
import { Failure } from '../actor/index.js';
import type { ChannelChoice, ChannelSave, OpenedChannel, PlayerSave } from './messages.js';
import type { Database } from './schema.js';

/** One statement stays far below SQLite's limit on parameters and MySQL's on packet size. */
const BATCH_PLAYERS = 250;
const BATCH_CHARACTERS = 500_000;

const RELEASED = { channel_id: null, revoked: null };

/**
 * The `channels` table, and the player data that is saved with it.
 *
 * Each transaction begins by writing its channel's row. That makes the channel's transactions take
 * turns, and in SQLite it takes the write lock at the one moment when waiting for it is possible.
 */
export class Channels {
  constructor(private readonly db: Database) {}

  async open(channel: string, empty = false): Promise<OpenedChannel> {
    await this.#ensure(channel);
    return this.db.transaction().execute(async (db) => {
      await db
        .updateTable('channels')
        .set((eb) => ({
          epoch: eb('epoch', '+', 1),
          version: null,
          residents: empty ? null : undefined,
        }))
        .where('id', '=', channel)
        .execute();
      const opened = await db
        .selectFrom('channels')
        .select(['epoch', 'world', 'residents'])
        .where('id', '=', channel)
        .executeTakeFirstOrThrow();
      if (opened.residents === null) {
        await db.updateTable('accounts').set(RELEASED).where('channel_id', '=', channel).execute();
      }
      const held = await db
        .selectFrom('accounts')
        .select(['id as account', 'data'])
        .where('channel_id', '=', channel)
        .execute();
      return { ...opened, held };
    });
  }

  save({ channel, epoch, version, tick, world, residents, players }: ChannelSave): Promise<void> {
    return this.db.transaction().execute(async (db) => {
      const { numUpdatedRows } = await db
        .updateTable('channels')
        .set({ version, tick, world, residents })
        .where('id', '=', channel)
        .where('epoch', '=', epoch)
        .where((eb) => eb('version', 'is', null).or('version', '<', version))
        .executeTakeFirstOrThrow();
      if (numUpdatedRows === 0n) return requireEpoch(db, channel, epoch);
      for (const batch of batches(players)) await savePlayers(db, channel, batch);
    });
  }

  async choices(): Promise<ChannelChoice[]> {
    const rows = await this.db
      .selectFrom('channels')
      .select(['id', 'wanted'])
      .where('wanted', 'is not', null)
      .orderBy('id')
      .execute();
    return rows.map(({ id, wanted }) => ({ channel: id, wanted: wanted === 1 }));
  }

  async choose({ channel, wanted }: ChannelChoice): Promise<void> {
    await this.#ensure(channel);
    await this.db
      .updateTable('channels')
      .set({ wanted: wanted ? 1 : 0 })
      .where('id', '=', channel)
      .execute();
  }

  async savedTick(): Promise<number> {
    const { tick } = await this.db
      .selectFrom('channels')
      .select((eb) => eb.fn.max<number | null>('tick').as('tick'))
      .executeTakeFirstOrThrow();
    return tick ?? 0;
  }

  async #ensure(channel: string): Promise<void> {
    await this.db.insertInto('channels').orIgnore().values({ id: channel }).execute();
  }
}

async function requireEpoch(db: Database, channel: string, epoch: number): Promise<void> {
  const query = db.selectFrom('channels').select('epoch').where('id', '=', channel);
  if ((await query.executeTakeFirst())?.epoch === epoch) return;
  throw new Failure('fenced', `Channel ${channel} was opened again after epoch ${epoch}`);
}

async function savePlayers(db: Database, channel: string, players: PlayerSave[]): Promise<void> {
  const held = db.updateTable('accounts').where('channel_id', '=', channel);
  const ids = (some: PlayerSave[]): number[] => some.map(({ account }) => account);

  const changed = players.filter(({ data }) => data !== undefined);
  if (changed.length > 0) {
    const cases = changed.map(({ account, data }) => sql`when ${account} then ${data}`);
    const data = sql<string>`case id ${sql.join(cases, sql` `)} end`;
    await held.set({ data }).where('id', 'in', ids(changed)).execute();
  }
  const leavers = players.filter(({ release }) => release);
  if (leavers.length > 0) await held.set(RELEASED).where('id', 'in', ids(leavers)).execute();
}

function* batches(players: readonly PlayerSave[]): Generator<PlayerSave[]> {
  let batch: PlayerSave[] = [];
  let characters = 0;
  for (const player of players) {
    batch.push(player);
    characters += player.data?.length ?? 0;
    if (batch.length < BATCH_PLAYERS && characters < BATCH_CHARACTERS) continue;
    yield batch;
    batch = [];
    characters = 0;
  }
  yield batch;
}
