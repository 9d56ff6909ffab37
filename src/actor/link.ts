import { Failure, toError, unreachable } from './failure.js';
import { OpenCalls } from './open-calls.js';
import type { CallOf, CastOf, Message, Ref, ResultOf } from './ref.js';
import { actorDown, CALL_TIMEOUT } from './ref.js';

export interface PackedError {
  readonly message: string;
  readonly stack: string | undefined;
  readonly code: string | undefined;
}

export type Signal =
  | { readonly type: 'cast'; readonly message: Message }
  | { readonly type: 'call'; readonly message: Message; id: number; timeout: number }
  | { readonly type: 'result'; readonly id: number; readonly result: unknown }
  | { readonly type: 'error'; readonly id: number; readonly error: PackedError };

export function packError(thrown: unknown): PackedError {
  const error = toError(thrown);
  const code = error instanceof Failure ? error.code : undefined;
  return { message: error.message, stack: error.stack, code };
}

export function unpackError({ message, stack, code }: PackedError): Error {
  return Object.assign(code ? new Failure(code, message) : new Error(message), { stack });
}

/**
 * One end of a connection between two actors that share no memory. It is a `Ref` to the far actor,
 * and passes what that actor sends on to the near one. Any ordered, reliable carrier will do.
 */
export class Link<Far extends Message, Near extends Message> implements Ref<Far> {
  readonly #calls = new OpenCalls();
  #open = true;

  constructor(
    readonly name: string,
    private readonly send: (signal: Signal) => void,
    private readonly near: Ref<Near> | undefined,
  ) {}

  cast(message: CastOf<Far>): void {
    if (this.#open) this.send({ type: 'cast', message });
  }

  call<C extends CallOf<Far>>(
    message: C,
    timeout = CALL_TIMEOUT,
  ): Promise<ResultOf<Far, C['type']>> {
    if (!this.#open) return Promise.reject(actorDown(this.name));
    return this.#calls.open(`${this.name}: ${message.type}`, timeout, (id) =>
      this.send({ type: 'call', message, id, timeout }),
    );
  }

  receive(signal: Signal): void {
    if (!this.#open) return;
    switch (signal.type) {
      case 'cast':
        this.near?.cast(signal.message as CastOf<Near>);
        break;
      case 'call':
        void this.#answer(signal.id, signal.message as CallOf<Near>, signal.timeout);
        break;
      case 'result':
        this.#calls.resolve(signal.id, signal.result);
        break;
      case 'error':
        this.#calls.reject(signal.id, unpackError(signal.error));
        break;
      default:
        unreachable(signal);
    }
  }

  close(): void {
    this.#open = false;
    this.#calls.rejectAll(actorDown(this.name));
  }

  async #answer(id: number, message: CallOf<Near>, timeout: number): Promise<void> {
    try {
      if (!this.near) throw actorDown(this.name);
      const result = await this.near.call(message, timeout);
      if (this.#open) this.send({ type: 'result', id, result });
    } catch (error) {
      if (this.#open) this.send({ type: 'error', id, error: packError(error) });
    }
  }
}
