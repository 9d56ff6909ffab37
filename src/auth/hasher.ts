import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';

/** Enough for every player of a full server to log in again at once. */
export const MAX_PENDING_HASHES = 2048;
const MAX_THREADS = 4;
const IDLE_TIMEOUT = 5000;
const NICENESS = 10;

/** Hashes passwords with argon2id, on a few threads that give way to the game. */
export class Hasher {
  readonly #pool = new Piscina({
    filename: new URL('./hash-worker.js', import.meta.url).href,
    minThreads: 0,
    maxThreads: Math.max(1, Math.min(MAX_THREADS, availableParallelism() - 1)),
    maxQueue: MAX_PENDING_HASHES,
    idleTimeout: IDLE_TIMEOUT,
    niceIncrement: NICENESS,
    recordTiming: false,
    // Flags such as `--input-type` describe the parent's entry point, and would stop a worker.
    execArgv: [],
  });
  #closed = false;

  /** `onError` hears of a thread that fails between tasks. The pool replaces it. */
  constructor(
    private readonly memoryKib: number,
    onError?: (error: Error) => void,
  ) {
    if (onError) this.#pool.on('error', onError);
  }

  hash(password: string): Promise<string> {
    return this.#run('hash', { password, memoryKib: this.memoryKib });
  }

  verify(password: string, passwordHash: string): Promise<boolean> {
    return this.#run('verify', { password, passwordHash });
  }

  /** Fails whatever is still waiting. */
  close(): Promise<void> {
    this.#closed = true;
    return this.#pool.destroy();
  }

  /** A destroyed pool would start a new thread for a task that comes late. */
  async #run<T>(name: string, task: object): Promise<T> {
    if (this.#closed) throw new Error('The hasher is closed');
    return this.#pool.run(task, { name });
  }
}
