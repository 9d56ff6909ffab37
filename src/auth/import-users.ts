import { isUtf8 } from 'node:buffer';
import { isFailure } from '../actor/index.js';
import type { Accounts } from '../storage/accounts.js';
import { MAX_STORED_NAME, tidyName } from '../storage/names.js';
import type { UelixirUser } from '../storage/uelixir-users.js';
import type { Hasher } from './hasher.js';
import { longerThan, MAX_PASSWORD } from './rules.js';

export type SkipReason =
  | 'invalid_id'
  | 'missing_name'
  | 'missing_password'
  | 'not_utf8'
  | 'too_long'
  | 'already_imported'
  | 'id_taken'
  | 'name_taken';

export interface SkippedUser {
  readonly id: number | string | null;
  readonly name: string | null;
  readonly reason: SkipReason;
}

export interface ImportReport {
  readonly imported: number;
  readonly skipped: readonly SkippedUser[];
}

interface User {
  readonly id: number;
  readonly name: string;
  readonly password: string;
}

/** Clients keep a user id in an int32. */
const MAX_ID = 2 ** 31 - 1;

/**
 * Makes an account, with the same id, of every row that can be one. It only ever inserts, so it
 * can be interrupted and run again. Of rows with the same name, the first one wins.
 */
export async function importUsers(
  pages: AsyncIterable<readonly UelixirUser[]>,
  accounts: Accounts,
  hasher: Hasher,
): Promise<ImportReport> {
  const skipped: SkippedUser[] = [];
  let imported = 0;
  for await (const page of pages) {
    // A page is hashed in parallel, and then inserted in order.
    const prepared = await Promise.all(
      page.map(async (row) => ({ row, insert: await prepare(row, accounts, hasher) })),
    );
    for (const { row, insert } of prepared) {
      const reason = typeof insert === 'string' ? insert : await insert();
      if (reason) skipped.push({ id: row.id, name: row.name?.toString() ?? null, reason });
      else imported++;
    }
  }
  return { imported, skipped };
}

/** Returns why the row is skipped, or else the step that inserts it. */
async function prepare(
  row: UelixirUser,
  accounts: Accounts,
  hasher: Hasher,
): Promise<SkipReason | (() => Promise<SkipReason | undefined>)> {
  const user = check(row);
  if (typeof user === 'string') return user;
  const conflict = await findConflict(user, accounts);
  if (conflict) return conflict;
  const passwordHash = await hasher.hash(user.password);
  return () => insertUser(user, passwordHash, accounts);
}

function check(row: UelixirUser): User | SkipReason {
  const id = Number(row.id);
  if (!Number.isInteger(id) || id < 1 || id > MAX_ID) return 'invalid_id';
  if ([row.name, row.password].some((value) => Buffer.isBuffer(value) && !isUtf8(value))) {
    return 'not_utf8';
  }
  const name = tidyName(row.name?.toString() ?? '');
  const password = row.password?.toString() ?? '';
  if (name === '') return 'missing_name';
  if (password === '') return 'missing_password';
  if (longerThan(name, MAX_STORED_NAME) || longerThan(password, MAX_PASSWORD)) return 'too_long';
  return { id, name, password };
}

async function findConflict(user: User, accounts: Accounts): Promise<SkipReason | undefined> {
  const namesake = await accounts.find(user.name);
  if (namesake) return namesake.id === user.id ? 'already_imported' : 'name_taken';
  return (await accounts.exists(user.id)) ? 'id_taken' : undefined;
}

async function insertUser(
  user: User,
  passwordHash: string,
  accounts: Accounts,
): Promise<SkipReason | undefined> {
  try {
    await accounts.create(user.name, passwordHash, user.id);
    return undefined;
  } catch (error) {
    // An earlier row of the page, or a sign-up on a running server, got there first.
    if (!isFailure(error, 'duplicated_user_name')) throw error;
    return (await findConflict(user, accounts)) ?? 'name_taken';
  }
}
