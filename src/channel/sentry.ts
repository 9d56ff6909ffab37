import { AsyncLocalStorage } from 'node:async_hooks';
import { toError } from '../actor/index.js';
import { BlameBoard, NAME_THE_AUTHOR, type Suspect } from './blame.js';
import { MemoryWatch } from './memory-watch.js';
import type { Fault, HostData } from './messages.js';

/** A spare thread runs no ticks, but the game's own timers can leak there too. */
const IDLE_CHECK_INTERVAL = 250;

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
    private readonly placeOf: (suspect: Suspect) => string | undefined,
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
    Reflect.set(globalThis, Symbol.for(NAME_THE_AUTHOR), () => {
      const author = this.#author.getStore();
      if (author) this.board.enter(author);
    });
    setInterval(() => this.checkMemory(), IDLE_CHECK_INTERVAL).unref();
  }

  observe<T>(suspect: Suspect, code: () => T): T {
    this.#memory.weigh(undefined);
    this.board.enter(suspect);
    try {
      return this.#author.run(suspect, code);
    } finally {
      this.board.leave();
      this.checkMemory(suspect);
    }
  }

  checkMemory(lastToRun?: Suspect): void {
    this.#memory.weigh(lastToRun);
    const leak = this.#memory.findLeak();
    if (!leak) return;
    const place = leak.suspect && this.placeOf(leak.suspect);
    this.#end({ ...leak, cause: 'memory', stack: place && `Allocated most\n${place}` });
  }

  #fault(cause: Fault['cause'], thrown: unknown): Fault {
    const { message, stack } = toError(thrown);
    const suspect = this.board.suspect ?? this.#author.getStore();
    return { cause, message, stack, suspect };
  }

  #end(fault: Fault): never {
    this.#ending = true;
    this.report(fault);
    process.exit(1);
  }
}
