import { parentPort, type ResourceLimits, Worker, workerData } from 'node:worker_threads';
import { Actor, type Behaviour } from './actor.js';
import type { Child, TreeNode } from './child.js';
import { Deferred } from './deferred.js';
import { Failure, toError } from './failure.js';
import { Link, type PackedError, packError, type Signal, unpackError } from './link.js';
import type { CallOf, CastOf, Message, Ref, ResultOf } from './ref.js';

type Down = Signal | { readonly type: 'stop' } | { readonly type: 'kill' };
type Up = Signal | { readonly type: 'started' } | { type: 'exited'; crash?: PackedError };

/** V8 would let each thread's nursery grow to a hundred megabytes, of garbage that dies in a tick. */
const YOUNG_GENERATION_MB = 3;

export interface ThreadOptions<Parent extends Message> {
  /** A module that calls `serveThread`. */
  readonly module: URL;
  /** Handed to that module, as a structured clone. */
  readonly data?: unknown;
  /** Who gets the messages that the thread sends back. */
  readonly parent?: Ref<Parent>;
  readonly resourceLimits?: ResourceLimits;
  /** For native code that aborts the process if terminated: `kill` waits for the thread's loop. */
  readonly neverTerminate?: boolean;
}

/** An actor on a worker thread of its own, as seen from the thread that started it. */
export class Thread<M extends Message, Parent extends Message = never> implements Ref<M>, Child {
  readonly #started = new Deferred();
  readonly #exited = new Deferred<Error | undefined>();
  readonly #worker: Worker;
  readonly #link: Link<M, Parent>;
  /** The first explanation of the exit wins; without one, the thread called `process.exit`. */
  #outcome: { crash: Error | undefined } | undefined;

  readonly id: number;
  readonly started = this.#started.promise;
  readonly exited = this.#exited.promise;

  constructor(
    readonly name: string,
    private readonly options: ThreadOptions<Parent>,
  ) {
    const { module, data, parent } = options;
    const resourceLimits = {
      maxYoungGenerationSizeMb: YOUNG_GENERATION_MB,
      ...options.resourceLimits,
    };
    // Flags such as `--input-type` describe the parent's entry point, and would stop a worker.
    const execArgv: string[] = [];
    this.#worker = new Worker(module, { workerData: { name, data }, resourceLimits, execArgv });
    this.id = this.#worker.threadId;
    this.#link = new Link(name, (signal) => this.#post(signal), parent);
    this.#worker.on('message', (signal: Up) => this.#receive(signal));
    // A message that cannot be read here, being nested too deeply say, would be lost in silence.
    this.#worker.on('messageerror', (error) => this.kill(toError(error)));
    this.#worker.on('error', (error) => {
      this.#outcome ??= { crash: toError(error) };
    });
    this.#worker.on('exit', (code) => {
      const exit = new Failure('exit', `${name} exited with code ${code}`);
      const { crash } = this.#outcome ?? { crash: exit };
      this.#started.reject(crash ?? exit);
      this.#link.close();
      this.#exited.resolve(crash);
    });
  }

  cast(message: CastOf<M>): void {
    this.#link.cast(message);
  }

  /** Casts a message, and moves `object`, which is part of it, to the thread for good. */
  transfer(message: CastOf<M>, object: object): void {
    this.#worker.postMessage({ type: 'cast', message } satisfies Down, [object as never]);
  }

  call<C extends CallOf<M>>(message: C, timeout?: number): Promise<ResultOf<M, C['type']>> {
    return this.#link.call(message, timeout);
  }

  stop(): void {
    this.#post({ type: 'stop' });
  }

  kill(reason: Error): void {
    this.#outcome ??= { crash: reason };
    this.#link.close();
    if (this.options.neverTerminate) this.#post({ type: 'kill' });
    else void this.#worker.terminate();
  }

  describe(): TreeNode {
    return { name: this.name, kind: 'thread' };
  }

  #post(signal: Down): void {
    this.#worker.postMessage(signal);
  }

  #receive(signal: Up): void {
    if (signal.type === 'started') this.#started.resolve();
    else if (signal.type !== 'exited') this.#link.receive(signal);
    else this.#outcome ??= { crash: signal.crash && unpackError(signal.crash) };
  }
}

/** Runs an actor as this worker thread's only job. The thread ends when the actor does. */
export function serveThread<M extends Message, Parent extends Message, Data>(
  create: (self: Actor<M>, parent: Ref<Parent>, data: Data) => Behaviour<M>,
): void {
  const port = parentPort;
  if (!port) throw new Error('serveThread() must run on a worker thread');
  const { name, data } = workerData as { name: string; data: Data };
  const post = (signal: Up): void => port.postMessage(signal);
  const link: Link<Parent, M> = new Link(`the parent of ${name}`, post, {
    cast: (message) => actor.cast(message),
    call: (message, timeout) => actor.call(message, timeout),
  });
  const actor = new Actor<M>(name, (self) => create(self, link, data));

  port.on('message', (signal: Down) => {
    if (signal.type === 'stop') actor.stop();
    else if (signal.type === 'kill') actor.kill(new Error(`${name} was killed`));
    else link.receive(signal);
  });
  actor.started.then(
    () => post({ type: 'started' }),
    () => {}, // Reported as the exit.
  );
  void actor.exited.then((crash) => {
    post({ type: 'exited', crash: crash && packError(crash) });
    process.exit();
  });
}
