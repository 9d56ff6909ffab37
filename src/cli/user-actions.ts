import { Hasher } from '../auth/hasher.js';
import { importUsers } from '../auth/import-users.js';
import { checkNewName } from '../auth/rules.js';
import { mysqlUrl } from '../config/kinds.js';
import { loadConfig } from '../config.js';
import { Refusal } from '../refusal.js';
import { Accounts } from '../storage/accounts.js';
import { withDatabase } from '../storage/database.js';
import { tidyName } from '../storage/names.js';
import { describeDatabase, describeMysql } from '../storage/target.js';
import { printJson, printLine, printTable } from './output.js';
import { readNewPassword } from './read-password.js';

interface Tools {
  readonly accounts: Accounts;
  readonly hasher: Hasher;
  /** Named in messages, since settings decide which database a command reaches. */
  readonly database: string;
}

export async function addUser(name: string, passwordStdin: boolean): Promise<void> {
  checkNewName(name);
  // The database is closed again for the prompt, which may wait for any length of time.
  await withTools(async ({ accounts, database }) => {
    if (await accounts.find(name)) {
      throw new Refusal('duplicated_user_name', `${quote(name)} is taken in the ${database}`);
    }
  });
  const password = await readNewPassword(passwordStdin);
  await withTools(async ({ accounts, hasher, database }) => {
    const id = await accounts.create(name, await hasher.hash(password));
    printLine(`Added ${quote(name)} (id ${id}) to the ${database}`);
  });
}

export async function changePassword(name: string, passwordStdin: boolean): Promise<void> {
  await withTools(async ({ accounts, database }) => {
    if (!(await accounts.find(name))) throw noSuchAccount(name, database);
  });
  const password = await readNewPassword(passwordStdin);
  await withTools(async ({ accounts, hasher, database }) => {
    const id = await accounts.setPassword(name, await hasher.hash(password));
    if (id === undefined) throw noSuchAccount(name, database);
    printLine(`Changed the password of ${quote(name)} (id ${id})`);
  });
}

export function setBanned(name: string, banned: boolean): Promise<void> {
  return withTools(async ({ accounts, database }) => {
    const id = await accounts.setBanned(name, banned);
    if (id === undefined) throw noSuchAccount(name, database);
    printLine(`${banned ? 'Banned' : 'Unbanned'} ${quote(name)} (id ${id})`);
  });
}

export async function importFromUelixir(url: string, json: boolean): Promise<void> {
  if (!mysqlUrl.parse(url, process.cwd())) throw new Error(`MYSQL_URL takes ${mysqlUrl.takes}`);
  const { readUelixirUsers } = await import('../storage/uelixir-users.js');
  await withTools(async ({ accounts, hasher, database }) => {
    const report = await importUsers(readUelixirUsers(url), accounts, hasher);
    if (json) return printJson(report);
    const { imported, skipped } = report;
    printLine(`From the ${describeMysql(url)} to the ${database}`);
    if (skipped.length > 0) {
      printLine('Skipped rows:');
      printTable(skipped, ['id', 'name', 'reason']);
    }
    printLine(`Imported ${imported}, skipped ${skipped.length}`);
  });
}

async function withTools(work: (tools: Tools) => Promise<void>): Promise<void> {
  const config = loadConfig();
  const hasher = new Hasher(config.argon2MemoryKib);
  const database = describeDatabase(config);
  try {
    await withDatabase(config, (db) => work({ accounts: new Accounts(db), hasher, database }));
  } finally {
    await hasher.close();
  }
}

function noSuchAccount(name: string, database: string): Refusal {
  return new Refusal(
    'user_name_not_exists',
    `There is no account ${quote(name)} in the ${database}`,
  );
}

function quote(name: string): string {
  return `"${tidyName(name)}"`;
}
