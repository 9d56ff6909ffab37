import { Failure } from './failure.js';

interface OpenCall {
  readonly resolve: (result: never) => void;
  readonly reject: (error: unknown) => void;
  readonly timer: NodeJS.Timeout;
}

/** The calls that one actor has yet to answer. Each is settled once; later answers are ignored. */
export class OpenCalls {
  readonly #calls = new Map<number, OpenCall>();
  #lastId = 0;

  open<T>(what: string, timeout: number, send: (id: number) => void): Promise<T> {
    const id = ++this.#lastId;
    return new Promise<T>((resolve, reject) => {
      const expire = (): void =>
        this.reject(id, new Failure('timeout', `${what} took more than ${timeout} ms`));
      this.#calls.set(id, { resolve, reject, timer: setTimeout(expire, timeout) });
      try {
        send(id);
      } catch (error) {
        this.reject(id, error);
      }
    });
  }

  resolve(id: number, result: unknown): void {
    this.#take(id)?.resolve(result as never);
  }

  reject(id: number, error: unknown): void {
    this.#take(id)?.reject(error);
  }

  rejectAll(error: Error): void {
    for (const id of this.#calls.keys()) this.reject(id, error);
  }

  #take(id: number): OpenCall | undefined {
    const call = this.#calls.get(id);
    this.#calls.delete(id);
    clearTimeout(call?.timer);
    return call;
  }
}
