import type { Child, TreeNode } from './child.js';
import { Deferred } from './deferred.js';
import { Failure, toError } from './failure.js';
import { Mailbox } from './mailbox.js';
import { OpenCalls } from './open-calls.js';
import type { CallOf, CastOf, Message, Ref, ResultOf } from './ref.js';
import { actorDown, CALL_TIMEOUT } from './ref.js';

/** What an actor does. A throw or a rejection from any of these crashes the actor. */
export interface Behaviour<M extends Message> {
  /** Prepares the actor. Messages wait until it is done. */
  start?(): void | Promise<void>;
  /** Handles one message. If it returns a promise, the next message waits for it. */
  receive(message: M): void | Promise<void>;
  /** Finishes outstanding work before a clean stop. Messages keep arriving meanwhile. */
  drain?(): void | Promise<void>;
  /** Releases what the actor holds. Runs once, however the actor ends. */
  dispose?(crash: Error | undefined): void | Promise<void>;
  /** What it runs besides itself, to be shown in the tree. */
  children?(): TreeNode[];
}

const MAILBOX_CAPACITY = 10_000;
/** A request to stop, which waits its turn behind the messages that were sent before it. */
const STOP = Symbol('stop');

export class Actor<M extends Message> implements Ref<M>, Child {
  readonly #started = new Deferred();
  readonly #exited = new Deferred<Error | undefined>();
  readonly #calls = new OpenCalls();
  readonly #timers = new Set<NodeJS.Timeout>();
  readonly #mailbox: Mailbox<M | typeof STOP>;
  #behaviour: Behaviour<M> | undefined;
  #state: 'alive' | 'draining' | 'down' = 'alive';

  readonly started = this.#started.promise;
  readonly exited = this.#exited.promise;

  constructor(
    readonly name: string,
    create: (self: Actor<M>) => Behaviour<M>,
    mailboxCapacity: number = MAILBOX_CAPACITY,
  ) {
    this.#mailbox = new Mailbox(
      mailboxCapacity,
      (message) =>
        message === STOP ? this.watch(this.#drain()) : this.#behaviour?.receive(message),
      (error) => this.kill(toError(error)),
    );
    this.watch(this.#start(create));
  }

  get alive(): boolean {
    return this.#state !== 'down';
  }

  /** A cast cannot be refused, so an actor that falls this far behind crashes instead. */
  cast(message: CastOf<M>): void {
    if (!this.#mailbox.post(message)) this.kill(this.#overflow());
  }

  call<C extends CallOf<M>>(message: C, timeout = CALL_TIMEOUT): Promise<ResultOf<M, C['type']>> {
    if (!this.alive) return Promise.reject(actorDown(this.name));
    return this.#calls.open(`${this.name}: ${message.type}`, timeout, (id) => {
      const reply = (result: unknown): void => {
        if (!(result instanceof Promise)) {
          this.#calls.resolve(id, result);
          return;
        }
        result.then(reply, (error) => this.#calls.reject(id, error));
      };
      if (!this.#mailbox.post({ ...message, reply } as Message as M)) throw this.#overflow();
    });
  }

  /** Crashes this actor if `work` rejects. */
  watch(work: Promise<unknown>): void {
    work.catch((error) => this.kill(toError(error)));
  }

  /** Runs `work` once after `delay` ms, unless the actor is down by then. Returns a canceller. */
  after(delay: number, work: () => void): () => void {
    const cancel = (): void => {
      clearTimeout(timer);
      this.#timers.delete(timer);
    };
    const timer = setTimeout(() => {
      cancel();
      try {
        if (this.alive) work();
      } catch (error) {
        this.kill(toError(error));
      }
    }, delay);
    if (this.alive) this.#timers.add(timer);
    else cancel();
    return cancel;
  }

  /** Runs `work` again and again, `interval` ms after the last run has finished. */
  every(interval: number, work: () => void | Promise<void>): void {
    const run = async (): Promise<void> => {
      await work();
      this.every(interval, work);
    };
    this.after(interval, () => this.watch(run()));
  }

  /** Resolves after `delay` ms, or never if the actor goes down first. */
  sleep(delay: number): Promise<void> {
    return new Promise((resolve) => this.after(delay, resolve));
  }

  stop(): void {
    if (this.#state !== 'alive') return;
    this.#state = 'draining';
    if (!this.#mailbox.post(STOP)) this.kill(this.#overflow());
  }

  kill(reason: Error): void {
    void this.#end(reason);
  }

  /** Ends the actor now, and cleanly: it has nothing left to do. */
  exit(): void {
    void this.#end(undefined);
  }

  describe(): TreeNode {
    return {
      name: this.name,
      kind: 'actor',
      mailbox: this.#mailbox.depth,
      children: this.#behaviour?.children?.(),
    };
  }

  async #start(create: (self: Actor<M>) => Behaviour<M>): Promise<void> {
    this.#behaviour = create(this);
    if (!this.alive) return;
    const starting = this.#behaviour.start?.();
    if (starting) await starting;
    this.#started.resolve();
    this.#mailbox.open();
  }

  async #drain(): Promise<void> {
    await this.started; // It has. The wait takes `drain` off the stack of whoever asked.
    await this.#behaviour?.drain?.();
    this.exit();
  }

  async #end(crash: Error | undefined): Promise<void> {
    if (!this.alive) return;
    this.#state = 'down';
    this.#mailbox.close();
    for (const timer of this.#timers) clearTimeout(timer);
    this.#started.reject(crash ?? actorDown(this.name));
    this.#calls.rejectAll(actorDown(this.name));
    try {
      if (!this.#behaviour) await Promise.resolve(); // It ended inside `create`: let that return.
      await this.#behaviour?.dispose?.(crash);
      this.#exited.resolve(crash);
    } catch (error) {
      this.#exited.resolve(crash ?? toError(error));
    }
  }

  #overflow(): Failure {
    return new Failure('mailbox_full', `The mailbox of ${this.name} is full`);
  }
}
