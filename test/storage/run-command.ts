import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { DatabaseTarget } from '#src/storage/target';

const PROGRAM = fileURLToPath(new URL('commands.mjs', import.meta.url));

/** Runs `migrate` or `user` in a process of its own, against `target` and nothing else. */
export function runCommand({ databaseUrl, dataDir }: DatabaseTarget, args: string[], input = '') {
  const env = { DATABASE_URL: databaseUrl, DATA_DIR: dataDir, ARGON2_MEMORY_KIB: '8' };
  return new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) => {
    const options = { env, cwd: dataDir, timeout: 20_000 };
    const child = execFile(process.execPath, [PROGRAM, ...args], options, (_, stdout, stderr) =>
      resolve({ code: child.exitCode, stdout, stderr }),
    );
    child.stdin.end(input);
  });
}
