import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { bundlePages, bundleThreads } from './bundles.mjs';

/** Everything that the steps read. A change to any of it makes dist/ stale. */
export const INPUTS = [
  'src',
  'migrations',
  'scripts',
  'tsconfig.json',
  'package.json',
  'package-lock.json',
];

/**
 * What fills an empty dist/, in order. This file loads before anything is installed, so a step
 * takes its dependencies with `await import()`.
 * @type {ReadonlyArray<() => void | Promise<void>>}
 */
export const STEPS = [compile, bundleThreads, bundlePages, markCommandsExecutable];

function compile() {
  const tsc = 'node_modules/typescript/bin/tsc';
  const { status } = spawnSync(process.execPath, [tsc], { stdio: ['ignore', 2, 2] });
  if (status !== 0) throw new Error('the source does not compile: see above');
}

function markCommandsExecutable() {
  /** @type {{ bin: Record<string, string> }} */
  const { bin } = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const file of Object.values(bin)) chmodSync(file, 0o755);
}
