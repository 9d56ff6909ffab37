import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { scratchFolder, TEST_SETTINGS } from './server.js';
import { WireClient, type WireOptions } from './wire-client.js';

export const CLI = fileURLToPath(new URL('../../dist/src/cli/main.js', import.meta.url));

export interface ProcessOptions {
  /** Settings, by their names in the environment. None is inherited from the test's own. */
  env?: Record<string, string | number | undefined>;
  /** Where `.env` and `./data` are. A new folder, unless given. */
  cwd?: string;
  input?: string | Uint8Array;
}

/** `TEST_SETTINGS`, as the environment spells them. */
export const TEST_ENV = Object.fromEntries(
  Object.entries(TEST_SETTINGS).map(([key, value]) => [
    key.replace(/[A-Z]/g, '_$&').toUpperCase(),
    value,
  ]),
);

/** Starts the real `tickwarden` command. If it outlives the test, it is killed. */
export async function spawnCli(args: string[], { env, cwd, input }: ProcessOptions = {}) {
  const { PATH, SystemRoot } = process.env;
  const child = spawn(process.execPath, [CLI, ...args], {
    cwd: cwd ?? (await scratchFolder()),
    env: { PATH, SystemRoot, ...env } as NodeJS.ProcessEnv,
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  child.stdin.on('error', () => {}).end(input);
  const exited = once(child, 'close').then(([code, signal]) => ({ code, signal, ...output }));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
  });
  return { child, exited };
}

/** Runs a command to its end, and gives its `code`, `signal`, `stdout` and `stderr`. */
export async function runCli(args: string[], options: ProcessOptions = {}) {
  return (await spawnCli(args, options)).exited;
}

export type ServerProcess = Awaited<ReturnType<typeof startProcess>>;

/** `tickwarden start` with `TEST_ENV`, once it is ready. Give its `cwd` again to restart it. */
export async function startProcess(options: ProcessOptions & { args?: string[] } = {}) {
  const cwd = options.cwd ?? (await scratchFolder());
  const env = { ...TEST_ENV, ...options.env };
  const { child, exited } = await spawnCli(['start', ...(options.args ?? [])], { cwd, env });

  const logs = [];
  const logged = new EventEmitter().setMaxListeners(0);
  createInterface(child.stdout).on('line', (line) => {
    logs.push(JSON.parse(line));
    logged.emit('line');
  });

  /** The first log entry that matches. Fails if the server exits without writing one. */
  async function logEntry(matches: (entry) => unknown) {
    while (!logs.some(matches)) {
      const end = await Promise.race([once(logged, 'line').then(() => undefined), exited]);
      if (end && !logs.some(matches)) throw new Error(`The server exited: ${end.stderr}`);
    }
    return logs.find(matches);
  }

  const { ports } = await logEntry((entry) => entry.ports);
  const connect = (wire: WireOptions = {}) => WireClient.connect(ports, wire);
  return {
    child,
    exited,
    cwd,
    ports,
    logs,
    logEntry,
    connect,
    /** Connects, makes the account if need be, and logs in. */
    async join(name: string, wire: WireOptions = {}) {
      const client = await connect(wire);
      await client.logIn(name);
      return client;
    },
    /** Runs a command with this server's settings, in its folder. */
    cli: (args: string[], more: ProcessOptions = {}) =>
      runCli(args, { cwd, ...more, env: { ...env, ADMIN_PORT: ports.admin, ...more.env } }),
    stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      return exited;
    },
  };
}
