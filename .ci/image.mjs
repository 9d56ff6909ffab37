// Builds the Dockerfile's image as plain folders under the given one, and starts it.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { carryOutDockerfile } from './dockerfile.mjs';
import { checkServes } from './serves.mjs';

assert.ok(process.argv[2], 'Usage: node .ci/image.mjs SCRATCH_FOLDER');
const image = carryOutDockerfile(resolve(process.argv[2]));
const { cwd, env, user = '0', entrypoint = [], cmd = [], healthcheck = [] } = image;

const [uid, gid] = user.split(':').map(Number);
assert.ok(uid, 'The image must name a numeric user other than root');
const identity = process.getuid?.() === 0 ? { uid, gid } : {};

// A game where Compose mounts one, with no packages of its own.
const GAME = 'game/index.ts';
const source = `
import { defineGame } from 'tickwarden/game';
import { z } from 'zod';
export default defineGame({ messages: { add: { input: z.number(), handle: () => 2 } } });`;
writeFileSync(join(cwd, GAME), source);

await checkServes(
  [...entrypoint, ...cmd],
  { cwd, env: { ...env, GAME }, ...identity },
  {
    meanwhile(place) {
      // The second is what `docker compose exec server ...` runs.
      for (const [file = '', ...args] of [healthcheck, ['tickwarden', 'channel', 'restart', '1']]) {
        execFileSync(file, args, { ...place, stdio: 'inherit' });
      }
    },
  },
);
