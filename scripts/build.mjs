// Brings node_modules and dist/ up to date, and does nothing if they are. It needs only Node.
// It reports on stderr, because stdout belongs to the command that follows.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { fingerprint } from './fingerprint.mjs';
import { install, isInstalled, provideExec } from './install.mjs';
import { INPUTS, STEPS } from './steps.mjs';

const STAMP = 'dist/.fingerprint';

async function main() {
  if (Number.parseInt(process.versions.node, 10) < 20) {
    throw new Error(`Tickwarden needs Node 20 or later, and this is ${process.version}`);
  }
  process.chdir(fileURLToPath(new URL('..', import.meta.url)));
  if (!isInstalled()) {
    // After `npm ci --omit=dev`, the compiler is missing on purpose.
    if (['ci', 'install'].includes(process.env.npm_command ?? '')) return;
    console.error('Installing dependencies...');
    install();
  }
  provideExec();
  await build();
}

async function build() {
  // Inputs are hashed first, so that an edit during the build is caught by the next one. The
  // output is hashed too, so that a deleted file or a run of plain `tsc` is noticed.
  const inputs = fingerprint(INPUTS);
  const stamp = () => `${inputs} ${fingerprint(['dist'])}\n`;
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stamp()) return;
  console.error('Building...');
  rmSync('dist', { recursive: true, force: true });
  for (const step of STEPS) await step();
  writeFileSync(STAMP, stamp());
}

main().catch((/** @type {Error} */ error) => {
  console.error(`The build failed: ${error.message}`);
  process.exitCode = 1;
});
