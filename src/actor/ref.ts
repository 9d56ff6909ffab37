import { Failure } from './failure.js';

export interface Message {
  readonly type: string;
}

/**
 * A message that is answered. The receiver may reply later, or with a promise; a rejected promise
 * fails the call and leaves the receiver alive.
 *
 * ```ts
 * type CounterMessage = { type: 'add'; n: number } | Call<{ type: 'total' }, number>;
 * ```
 */
export type Call<Body extends Message, Result = void> = Body & {
  readonly reply: (result: Result | Promise<Result>) => void;
};

type Answered = { readonly reply: unknown };
export type CastOf<M> = Exclude<M, Answered>;
export type CallOf<M> = M extends Answered ? Omit<M, 'reply'> & Message : never;
export type ResultOf<M, Type> = M extends { type: Type; reply: (result: infer R) => void }
  ? Awaited<R>
  : never;

export const CALL_TIMEOUT = 5000;

/** How an actor is reached, whether it is on this thread or not. */
export interface Ref<M extends Message> {
  /** Sends and forgets. A message to an actor that is down is dropped. */
  cast(message: CastOf<M>): void;
  /** Sends and waits. Fails after `timeout` ms, or at once if the actor goes down. */
  call<C extends CallOf<M>>(message: C, timeout?: number): Promise<ResultOf<M, C['type']>>;
}

/** An actor that is only ever cast to. */
export type Recipient<M extends Message> = Pick<Ref<M>, 'cast'>;

/** A name that always reaches the current incarnation of a supervised actor. */
export class Address<M extends Message> implements Ref<M> {
  #current: Ref<M> | undefined;

  constructor(readonly name: string) {}

  bind<R extends Ref<M>>(ref: R): R {
    this.#current = ref;
    return ref;
  }

  cast(message: CastOf<M>): void {
    this.#current?.cast(message);
  }

  call<C extends CallOf<M>>(message: C, timeout?: number): Promise<ResultOf<M, C['type']>> {
    return this.#current?.call(message, timeout) ?? Promise.reject(actorDown(this.name));
  }
}

export function actorDown(name: string): Failure {
  return new Failure('actor_down', `${name} is down`);
}
