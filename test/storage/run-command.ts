import type { DatabaseTarget } from '#src/storage/target';
import { runCli } from '../support/process.js';

/** Runs `migrate` or `user` against `target` and nothing else: no server is told of a change. */
export async function runCommand(target: DatabaseTarget, args: string[], input = '') {
  const { databaseUrl, dataDir } = target;
  const env = { DATABASE_URL: databaseUrl, DATA_DIR: dataDir, ARGON2_MEMORY_KIB: 8, ADMIN_PORT: 0 };
  const { code, stdout, stderr } = await runCli(args, { env, cwd: dataDir, input });
  return { code, stdout, stderr };
}
