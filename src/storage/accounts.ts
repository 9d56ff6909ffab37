import { sql } from 'kysely';
import { Failure } from '../actor/index.js';
import { isDuplicate } from './errors.js';
import type { Account, Claim, Revocation, StoredAccount } from './messages.js';
import { nameKey, tidyName } from './names.js';
import type { Database } from './schema.js';

export interface PendingRevocation {
  readonly account: number;
  readonly channel: string;
  readonly reason: Revocation;
}

/** The `accounts` table. Each change is one statement, so it needs no transaction. */
export class Accounts {
  constructor(private readonly db: Database) {}

  async find(name: string): Promise<StoredAccount | undefined> {
    const row = await this.db
      .selectFrom('accounts')
      .select(['id', 'name', 'revision', 'password_hash as passwordHash', 'banned'])
      .where('name_key', '=', nameKey(name))
      .executeTakeFirst();
    return row && { ...row, banned: row.banned === 1 };
  }

  async exists(id: number): Promise<boolean> {
    const query = this.db.selectFrom('accounts').select('id').where('id', '=', id);
    return (await query.executeTakeFirst()) !== undefined;
  }

  /** Returns the account's id, which is the next free one unless `id` is given. */
  async create(name: string, passwordHash: string, id?: number): Promise<number> {
    // libsql reads text only up to a NUL, with which an imported name could pass for another.
    const named = { name: tidyName(name).replaceAll('\0', '\uFFFD'), name_key: nameKey(name) };
    try {
      const { insertId } = await this.db
        .insertInto('accounts')
        .values({ id, ...named, password_hash: passwordHash, data: '{}' })
        .executeTakeFirstOrThrow();
      return Number(insertId);
    } catch (error) {
      if (isDuplicate(error)) throw new Failure('duplicated_user_name', 'That name is taken');
      throw error;
    }
  }

  /** Returns the account's id, or nothing if there is no such account. */
  setBanned(name: string, banned: boolean): Promise<number | undefined> {
    return this.#change(name, { banned: banned ? 1 : 0 }, banned ? 'banned' : undefined);
  }

  /** Returns the account's id, or nothing if there is no such account. */
  setPassword(name: string, passwordHash: string): Promise<number | undefined> {
    return this.#change(name, { password_hash: passwordHash }, 'password_changed');
  }

  revocations(): Promise<PendingRevocation[]> {
    return this.db
      .selectFrom('accounts')
      .select(['id as account', 'channel_id as channel', 'revoked as reason'])
      .where('revoked', 'in', ['banned', 'password_changed'])
      .$narrowType<PendingRevocation>()
      .execute();
  }

  async holder(id: number): Promise<string | undefined> {
    const query = this.db.selectFrom('accounts').select('channel_id').where('id', '=', id);
    return (await query.executeTakeFirst())?.channel_id ?? undefined;
  }

  async claim(account: Account, channel: string): Promise<Claim> {
    const { numUpdatedRows } = await this.db
      .updateTable('accounts')
      .set({ channel_id: channel, revoked: null })
      .where('id', '=', account.id)
      .where('revision', '=', account.revision)
      .where('banned', '=', 0)
      .where((eb) => eb('channel_id', 'is', null).or('channel_id', '=', channel))
      .executeTakeFirstOrThrow();
    const row = await this.db
      .selectFrom('accounts')
      .select(['revision', 'banned', 'channel_id', 'data'])
      .where('id', '=', account.id)
      .executeTakeFirst();

    // A ban between the two statements finds the account held, and so arrives as a revocation.
    if (row && numUpdatedRows > 0) return { outcome: 'claimed', data: row.data };
    if (!row || row.banned) return { outcome: 'revoked', reason: 'banned' };
    if (row.revision !== account.revision) {
      return { outcome: 'revoked', reason: 'password_changed' };
    }
    if (row.channel_id !== null && row.channel_id !== channel) {
      return { outcome: 'held', channel: row.channel_id };
    }
    // Its holder let go between the two statements.
    return this.claim(account, channel);
  }

  async #change(
    name: string,
    values: { banned: 0 | 1 } | { password_hash: string },
    reason: Revocation | undefined,
  ): Promise<number | undefined> {
    const account = await this.find(name);
    if (!account) return undefined;
    const revocation = reason && {
      revision: sql<number>`revision + 1`,
      revoked: sql<Revocation | null>`case when channel_id is not null then ${reason} end`,
    };
    await this.db
      .updateTable('accounts')
      .set({ ...values, ...revocation })
      .where('id', '=', account.id)
      .execute();
    return account.id;
  }
}
