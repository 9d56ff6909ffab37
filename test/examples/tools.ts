import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Runs Node until it exits by itself, and gives its stdout. Fails, with all its output, unless with 0. */
export function node(args: string[], { cwd = ROOT, input = '' } = {}) {
  const { PATH, SystemRoot } = process.env;
  return new Promise<string>((resolve, reject) => {
    const child = execFile(
      process.execPath,
      args,
      { cwd, env: { PATH, SystemRoot } },
      (error, stdout) =>
        error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
    child.stdin.on('error', () => {}).end(input);
    onTestFinished(() => void child.kill('SIGKILL'));
  });
}

export const tsx = (args: string[], options = {}) => node(['--import', 'tsx', ...args], options);

/** Gives the compiler's complaints about a project, or fails with them. */
export const tsc = (project: string) =>
  node([join(ROOT, 'node_modules/typescript/bin/tsc'), '-p', project]);
