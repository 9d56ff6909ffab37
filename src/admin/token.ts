import { randomBytes } from 'node:crypto';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Config } from '../config.js';

type TokenSettings = Pick<Config, 'adminToken' | 'dataDir'>;

export function tokenFile({ dataDir }: TokenSettings): string {
  return join(dataDir, 'admin-token');
}

/** ADMIN_TOKEN, or else the one that a server has generated. */
export async function findToken(config: TokenSettings): Promise<string | undefined> {
  if (config.adminToken) return config.adminToken;
  try {
    return (await readFile(tokenFile(config), 'utf8')).trim() || undefined;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

export async function findOrCreateToken(config: TokenSettings): Promise<string> {
  const found = await findToken(config);
  if (found) return found;
  const token = randomBytes(32).toString('base64url');
  await mkdir(config.dataDir, { recursive: true, mode: 0o700 });
  // The mode applies only to a new file, and an emptied one may have any.
  await rm(tokenFile(config), { force: true });
  await writeFile(tokenFile(config), `${token}\n`, { mode: 0o600 });
  return token;
}
