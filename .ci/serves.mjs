import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

/** @typedef {{ cwd: string, env: NodeJS.ProcessEnv, uid?: number, gid?: number }} Place */

const DEADLINE = 180_000;

/**
 * Starts a server on free loopback ports, checks /healthz, an echo and a sign-up, runs
 * `meanwhile`, and checks that SIGTERM ends it cleanly.
 * @param {readonly string[]} command
 * @param {Place} place
 * @param {{ signalGroup?: boolean, meanwhile?: (place: Place) => void }} [options]
 *   `signalGroup` is for npx, whose shell does not pass signals on.
 */
export async function checkServes([file = '', ...args], place, options = {}) {
  const [PORT, HTTP_PORT, ADMIN_PORT] = await freePorts(3);
  const loopback = { HOST: '127.0.0.1', ADMIN_HOST: '127.0.0.1', PORT, HTTP_PORT, ADMIN_PORT };
  const here = { ...place, env: { ...place.env, ...loopback } };
  const child = spawn(file, args, { ...here, detached: true, stdio: ['ignore', 'pipe', 2] });
  child.stdout?.pipe(process.stdout);
  await once(child, 'spawn');
  const pid = Number(child.pid);
  const closed = once(child, 'close'); // Not before every holder of the pipe has gone.
  const deadline = setTimeout(() => process.kill(-pid, 'SIGKILL'), DEADLINE);
  try {
    while (!(await isOk(`http://127.0.0.1:${ADMIN_PORT}/readyz`))) {
      assert.equal(child.exitCode ?? child.signalCode, null, 'The server ended before it served');
      await sleep(100);
    }
    assert.ok(await isOk(`http://127.0.0.1:${ADMIN_PORT}/healthz`), '/healthz is not ok');
    assert.equal(await request(Number(PORT), 'echo', 'hello'), 'hello');
    // This one needs the migrations, both native modules and their worker threads.
    const account = JSON.stringify({ user_name: 'alice', password: 'correct horse' });
    assert.match(await request(Number(PORT), 'register_user', account), /^\d+$/);
    options.meanwhile?.(here);
  } finally {
    if (child.exitCode === null && child.signalCode === null) {
      process.kill(options.signalGroup ? -pid : pid, 'SIGTERM');
    }
    await closed;
    clearTimeout(deadline);
  }
  if (!options.signalGroup) assert.equal(child.exitCode, 0, 'SIGTERM did not stop it cleanly');
  console.log(`ok: ${[file, ...args].join(' ')} serves in ${place.cwd}`);
}

/**
 * @param {number} port
 * @param {string} name
 * @param {string} arg
 * @returns {Promise<string>} The reply's `args`.
 */
async function request(port, name, arg) {
  const socket = connect(port, '127.0.0.1');
  socket.write(`${JSON.stringify({ id: -1, request: name, arg })}\n`);
  try {
    const signal = AbortSignal.timeout(20_000);
    const [line] = await once(createInterface(socket), 'line', { signal });
    return JSON.parse(line).args;
  } finally {
    socket.destroy();
  }
}

/** @param {string} url */
function isOk(url) {
  return fetch(url).then(
    ({ ok }) => ok,
    () => false,
  );
}

/** @param {number} count */
export async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  return servers.map((server) => {
    const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
    server.close();
    return String(port);
  });
}
