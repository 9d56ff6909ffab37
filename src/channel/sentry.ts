import { AsyncLocalStorage } from 'node:async_hooks';
import { toError } from '../actor/index.js';
import { BlameBoard, type Suspect } from './blame.js';
import { MemoryWatch } from './memory-watch.js';
import type { Fault, HostData } from './messages.js';

/**
 * Watches game code for the faults that no `catch` sees. Any of them leaves the thread unfit for
 * use, with stray timers or leaked memory, so it reports the fault and ends the thread.
 */
export class Sentry {
  readonly board: BlameBoard;
  /** Follows game code into its timers and promises, so that their faults find their author. */
  readonly #author = new AsyncLocalStorage<Suspect>();
  readonly #memory: MemoryWatch;
  #ending = false;

  constructor(
    { blame, memoryLimit }: HostData,
    private readonly report: (fault: Fault) => void,
  ) {
    this.board = new BlameBoard(blame);
    this.#memory = new MemoryWatch(memoryLimit);
  }

  arm(): void {
    // Node raises an unhandled rejection here too.
    process.on('uncaughtException', (error) => this.#end(this.#fault('unhandled', error)));
    process.on('exit', (code) => {
      if (!this.#ending) this.report(this.#fault('exit', new Error(`process.exit(${code})`)));
    });
  }

  observe<T>(suspect: Suspect, code: () => T): T {
    this.board.enter(suspect);
    try {
      return this.#author.run(suspect, code);
    } finally {
      this.board.leave();
      // Updates are too many to weigh one by one. What they leak is found at the end of the tick.
      if (suspect.name !== 'onUpdate') this.checkMemory(suspect);
    }
  }

  checkMemory(suspect?: Suspect): void {
    const fault = this.#memory.check(suspect);
    if (fault) this.#end(fault);
  }

  #fault(cause: Fault['cause'], thrown: unknown): Fault {
    const { message, stack } = toError(thrown);
    return { cause, message, stack, suspect: this.board.suspect ?? this.#author.getStore() };
  }

  #end(fault: Fault): never {
    this.#ending = true;
    this.report(fault);
    process.exit(1);
  }
}
