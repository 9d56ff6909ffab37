// Gets the server in each way that a user can, in folders under the given one, and starts it.
// The clone and the git URL see HEAD, not uncommitted changes.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkServes } from './serves.mjs';

assert.ok(process.argv[2], 'Usage: node .ci/package.mjs SCRATCH_FOLDER');
const project = process.cwd();
const scratch = resolve(process.argv[2]);
const env = { ...process.env, DATABASE_URL: '', DATA_DIR: '', NODE_ENV: 'production' };

/**
 * @param {string} cwd
 * @param {string} file
 * @param {string[]} args
 */
function run(cwd, file, ...args) {
  return execFileSync(file, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 2] });
}

/**
 * @param {string} name
 * @param {string} source
 */
async function checkInstall(name, source) {
  const cwd = join(scratch, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{ "private": true }\n');
  run(cwd, 'npm', 'install', '--no-audit', '--no-fund', source);
  // `--no` keeps npx from fetching a package of that name if the install left no command.
  await checkServes(['npx', '--no', 'tickwarden', 'start'], { cwd, env }, { signalGroup: true });
}

const clone = join(scratch, 'fresh clone');
mkdirSync(scratch, { recursive: true });
run(scratch, 'git', 'clone', '--quiet', project, clone);
await checkServes(['npm', 'start'], { cwd: clone, env });
console.log(run(clone, 'npm', 'run', '--silent', 'migrate'));

const tarball = run(project, 'npm', 'pack', '--silent', '--pack-destination', scratch).trim();
await checkInstall('from-tarball', join(scratch, tarball));

const head = run(project, 'git', 'rev-parse', 'HEAD').trim();
await checkInstall('from-git', `git+${pathToFileURL(project)}#${head}`);
