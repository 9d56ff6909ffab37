import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';

/** @typedef {{ version?: string, optional?: boolean }} LockedPackage */

/**
 * Whether node_modules holds what the lock file lists. It looks at the packages themselves, so it
 * does not matter who installed them.
 * @returns {boolean}
 */
export function isInstalled() {
  /** @type {{ packages: Record<string, LockedPackage> }} */
  const lock = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  return Object.entries(lock.packages).every(([folder, { version, optional }]) => {
    if (!folder.startsWith('node_modules/')) return true;
    const manifest = `${folder}/package.json`;
    if (!existsSync(manifest)) return optional;
    return JSON.parse(readFileSync(manifest, 'utf8')).version === version;
  });
}

export function install() {
  // The flags outrank NODE_ENV and whatever an outer npm command left in the environment.
  // No dependency needs an install script, and ours would start this build a second time.
  const flags = '--include=dev --include=optional --ignore-scripts --no-global --no-dry-run';
  const command = `npm ci ${flags} --no-audit --no-fund`;
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) throw new Error('npm could not install the dependencies: see above');
}

/**
 * `npm start` says `exec`, so that no shell stands between npm's signals and the server. cmd.exe
 * has no such word, so Windows gets a command of that name on npm's PATH.
 */
export function provideExec() {
  if (process.platform !== 'win32') return;
  mkdirSync('node_modules/.bin', { recursive: true });
  writeFileSync('node_modules/.bin/exec.cmd', '@%*\r\n');
}
