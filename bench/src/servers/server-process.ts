import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import type { Question, Usage } from './probe.js';

export type Program = 'tickwarden' | 'floor' | 'colyseus';
export type Settings = Readonly<Record<string, string | number>>;

const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));
export const CLI = path('../../../dist/src/cli/main.js');
const COMMANDS: Record<Program, string[]> = {
  tickwarden: [CLI, 'start'],
  floor: [path('floor.js')],
  colyseus: [path('colyseus.js')],
};
/** All else is at its default. Every player comes from one address, so its limits are off. */
const COMMON: Settings = {
  NODE_ENV: 'production',
  PORT: 0,
  HTTP_PORT: 0,
  ADMIN_PORT: 0,
  MAX_CONNECTIONS_PER_IP: 0,
  AUTH_ATTEMPTS_PER_MINUTE: 0,
};
const KEPT_LOG_LINES = 5;

/** A server in a process of its own, on this Node. None of the caller's settings reach it. */
export class ServerProcess {
  readonly port: Promise<number>;
  readonly #child: ChildProcess;
  readonly #exited: Promise<unknown>;
  /** Rejects when the process ends. */
  readonly #died: Promise<never>;

  constructor(program: Program, settings: Settings, cwd: string, core?: number) {
    const probe = new URL('probe.js', import.meta.url).href;
    const node = [process.execPath, '--import', probe, ...COMMANDS[program]];
    const [command, args] = pinned(node, core);
    const { PATH, SystemRoot } = process.env;
    const env = { PATH, SystemRoot, ...COMMON, ...settings };
    this.#child = spawn(command, args, { cwd, env, stdio: ['ignore', 'pipe', 'inherit', 'ipc'] });

    let log: string[] = [];
    this.#exited = once(this.#child, 'exit');
    this.#died = this.#exited.then(() => {
      throw new Error([`${program} exited`, ...log].join('\n'));
    });
    const ready = new Promise<number>((resolve) => {
      createInterface(this.#child.stdout as Readable).on('line', (line) => {
        log = [...log, line].slice(-KEPT_LOG_LINES);
        if (line.includes('"ports":')) resolve(JSON.parse(line).ports.tcp);
      });
    });
    this.port = Promise.race([ready, this.#died]);
  }

  async ask(question: Question): Promise<Usage> {
    this.#child.send(question);
    for (;;) {
      const [answer] = await Promise.race([once(this.#child, 'message'), this.#died]);
      // Colyseus says "ready" here, for PM2.
      if (typeof answer === 'object') return answer;
    }
  }

  /** Microseconds on a core so far, by thread: `main`, or a name and an id. Linux only. */
  threads(): Map<string, number> {
    const { pid } = this.#child;
    const threads = new Map<string, number>();
    for (const id of unlessMissing(() => readdirSync(`/proc/${pid}/task`)) ?? []) {
      const read = (file: string): string =>
        readFileSync(`/proc/${pid}/task/${id}/${file}`, 'utf8');
      unlessMissing(() => {
        const name = id === String(pid) ? 'main' : `${read('comm').trim()}#${id}`;
        threads.set(name, Number.parseInt(read('schedstat'), 10) / 1000);
      });
    }
    return threads;
  }

  async stop(signal: 'SIGTERM' | 'SIGKILL'): Promise<void> {
    this.#child.kill(signal);
    await this.#exited;
  }
}

/** A command and its arguments, to run on that core if there is one. */
export function pinned(words: string[], core: number | undefined): [string, string[]] {
  const [command = '', ...args] =
    core === undefined ? words : ['taskset', '-c', `${core}`, ...words];
  return [command, args];
}

/** There may be no /proc, and a thread may end while it is being read. */
function unlessMissing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (['ENOENT', 'ESRCH'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}
