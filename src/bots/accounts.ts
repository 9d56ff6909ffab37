import { createHmac, randomBytes } from 'node:crypto';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

const SECRET_BYTES = 32;

export interface Account {
  readonly name: string;
  readonly password: string;
}

/**
 * The bots' accounts on a host, by number. They follow from a secret in `dataDir`, so that a later
 * run finds them again, and nobody else can log in to them or take their names first.
 */
export async function botAccounts(
  dataDir: string,
  host: string,
  prefix: string,
): Promise<(index: number) => Account> {
  const secret = await loadSecret(dataDir);
  const derive = (purpose: string): string =>
    createHmac('sha256', secret).update(`${host} ${purpose}`).digest('hex');
  const tag = derive('tag').slice(0, 8);
  return (index) => {
    const name = `${prefix}-${tag}-${index + 1}`;
    // The server ignores the case of a name.
    return { name, password: derive(name.toLowerCase()) };
  };
}

async function loadSecret(dataDir: string): Promise<string> {
  const file = join(dataDir, 'bots-secret');
  const fresh = randomBytes(SECRET_BYTES).toString('hex');
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  await writeFile(file, fresh, { flag: 'wx', mode: 0o600 }).catch((error) => {
    if (error.code !== 'EEXIST') throw error;
  });
  const secret = (await readFile(file, 'utf8')).trim();
  if (secret.length < fresh.length) throw new Error(`${file} is damaged: delete it`);
  return secret;
}
