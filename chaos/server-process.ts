import { type ChildProcess, fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import type { Server, ServerOptions } from '#src/create-server';
import type { ChannelInfo } from '#src/keeper/messages';
import type { Order, Vitals } from './server-main.js';
import { inTime } from './waiting.js';

export const CHANNELS = ['1', '2', '3', '4'];
export const TIME_STEP = 100;
const GAME_SOURCE = fileURLToPath(new URL('../game.ts', import.meta.url));

/** The server under test, in a process of its own, with its files in `folder`. */
export class ServerProcess {
  /** How often each message, and each cause of a channel's crash, has been logged. */
  readonly #logged = new Map<string, number>();
  readonly #token = randomUUID();
  readonly #exited: Promise<unknown>;
  readonly child: ChildProcess;
  ports: Server['ports'] = { tcp: 0, http: 0, admin: 0 };
  version = 0;

  constructor(
    readonly folder: string,
    databaseUrl: string | undefined,
  ) {
    this.writeGame();
    const settings: ServerOptions = {
      port: 0,
      httpPort: 0,
      adminPort: 0,
      adminToken: this.#token,
      dataDir: folder,
      databaseUrl,
      game: join(folder, 'game.ts'),
      timeStep: TIME_STEP,
      channelCount: CHANNELS.length,
      // One fewer, so that two channels share a thread.
      channelThreads: CHANNELS.length - 1,
      channelMemoryMb: 64,
      maxConnectionsPerIp: 0,
      authAttemptsPerMinute: 0,
      argon2MemoryKib: 8,
    };
    this.child = fork(new URL('./server-main.js', import.meta.url), [JSON.stringify(settings)], {
      stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
    });
    this.#exited = once(this.child, 'exit');
    if (this.child.stdout) createInterface(this.child.stdout).on('line', (line) => this.#log(line));
  }

  async start(): Promise<void> {
    this.ports = await this.#answer();
  }

  /** Saves the game, at `version`. */
  writeGame(prelude = ''): void {
    const source = `import { chaosGame } from ${JSON.stringify(GAME_SOURCE)};
      ${prelude}
      export default chaosGame(${this.version});`;
    writeFileSync(join(this.folder, 'game.ts'), source);
  }

  timesLogged(what: string): number {
    return this.#logged.get(what) ?? 0;
  }

  admin(method: 'GET' | 'POST', path: string): Promise<Response> {
    const headers = { Authorization: `Bearer ${this.#token}` };
    return fetch(`http://127.0.0.1:${this.ports.admin}${path}`, { method, headers });
  }

  async channels(): Promise<ChannelInfo[]> {
    return (await (await this.admin('GET', '/api/channels')).json()) as ChannelInfo[];
  }

  order(order: Order): void {
    this.child.send(order);
  }

  vitals(): Promise<Vitals> {
    this.order({ type: 'vitals' });
    return this.#answer();
  }

  /** Returns whether it stopped cleanly. */
  async stop(): Promise<boolean> {
    if (this.child.connected) this.child.disconnect();
    await inTime('the server to stop', this.#exited).catch(() => this.child.kill('SIGKILL'));
    return this.child.exitCode === 0;
  }

  async #answer<T>(): Promise<T> {
    const died = this.#exited.then(() => Promise.reject(new Error('The server has exited')));
    const [answer] = await inTime('the server', Promise.race([once(this.child, 'message'), died]));
    return answer;
  }

  #log(line: string): void {
    if (!line.startsWith('{')) return; // The game's and Node's own output.
    const { msg, cause }: { msg: string; cause?: string } = JSON.parse(line);
    const what = msg === 'The channel crashed' ? `crash by ${cause}` : msg;
    this.#logged.set(what, this.timesLogged(what) + 1);
  }
}
