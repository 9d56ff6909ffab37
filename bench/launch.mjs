// Installs the benchmark's own packages if need be, compiles it, and runs it on their Node 24.
// It is compiled because stripping types at run time would add to the other servers' memory.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { isInstalled } from '../scripts/install.mjs';

/**
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} options
 */
function run(command, args, options) {
  const { status, error } = spawnSync(command, args, options);
  if (error) console.error(error.message);
  if (status !== 0) process.exit(status ?? 1);
}

/** @returns {string} */
function nodePath() {
  const { bin } = JSON.parse(readFileSync('node_modules/node/package.json', 'utf8'));
  return fileURLToPath(new URL(`node_modules/node/${bin.node}`, import.meta.url));
}

const cwd = process.env.INIT_CWD ?? process.cwd();
process.chdir(fileURLToPath(new URL('.', import.meta.url)));
if (!isInstalled() || !existsSync(nodePath())) {
  console.error('Installing Colyseus and Node 24...');
  // The `node` package fetches its binary in an install script.
  const flags = '--include=optional --no-ignore-scripts --no-audit --no-fund --loglevel=error';
  run(`npm ci ${flags}`, [], { shell: true, stdio: ['ignore', 2, 2] });
}
run(process.execPath, ['../node_modules/typescript/bin/tsc'], { stdio: ['ignore', 2, 2] });
const main = fileURLToPath(new URL('dist/main.js', import.meta.url));
run(nodePath(), [main, ...process.argv.slice(2)], { cwd, stdio: 'inherit' });
