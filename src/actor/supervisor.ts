import type { Child, TreeNode } from './child.js';
import { Deferred } from './deferred.js';
import { Failure, toError } from './failure.js';
import { RestartLimit } from './restart-limit.js';
import { Turns } from './turns.js';

export interface ChildSpec {
  readonly id: string;
  readonly start: () => Child;
  /** Restarted always (`permanent`, the default), after a crash (`transient`), or never. */
  readonly restart?: 'permanent' | 'transient' | 'temporary';
  /** How long it may take to stop before it is killed. 5 s, or no limit for a supervisor. */
  readonly shutdown?: number;
}

export interface SupervisorOptions {
  /** Who restarts with a child: nobody (the default), those started after it, or everyone. */
  readonly strategy?: 'one_for_one' | 'rest_for_one' | 'one_for_all';
  /** Past this limit the supervisor stops its children and crashes. 3 in 5 s by default. */
  readonly limit?: RestartLimit;
  /** For children that do not depend on each other: start and stop them all at once. */
  readonly concurrent?: boolean;
  readonly onCrash?: (id: string, reason: Error) => void;
}

interface Slot {
  readonly spec: ChildSpec;
  child: Child | undefined;
  restarts: number;
  /** Ends the wait for the child's start, so that a stop need not queue behind it. */
  interrupt?: () => void;
}

const SHUTDOWN_TIMEOUT = 5000;

/** Starts children in order, restarts them by OTP's rules, and stops them in reverse. */
export class Supervisor implements Child {
  readonly #slots = new Map<string, Slot>();
  readonly #exited = new Deferred<Error | undefined>();
  readonly #limit: RestartLimit;
  /** Starts, restarts and stops take turns, so that each sees the children at rest. */
  readonly #turns = new Turns();
  #ending = false;

  readonly started: Promise<void>;
  readonly exited = this.#exited.promise;

  constructor(
    readonly name: string,
    children: readonly ChildSpec[],
    private readonly options: SupervisorOptions = {},
  ) {
    this.#limit = options.limit ?? new RestartLimit();
    const slots = children.map((spec) => this.#enrol(spec));
    this.started = this.#turns.take(async () => {
      try {
        await this.#each(slots, (slot) => this.#launch(slot));
      } catch (error) {
        await this.#end(toError(error));
        throw error;
      }
    });
  }

  child(id: string): Child | undefined {
    return this.#slots.get(id)?.child;
  }

  /** Starts one more child, at once. If it fails to start, it is forgotten. */
  async add(spec: ChildSpec): Promise<void> {
    if (this.#ending) throw new Failure('actor_down', `${this.name} is stopping`);
    const slot = this.#enrol(spec);
    try {
      await this.#launch(slot);
    } catch (error) {
      // If a restart has taken the slot over meanwhile, it is no longer this call's to forget.
      if (slot.restarts === 0) this.#forget(slot);
      throw error;
    }
  }

  /** Stops a child for good. */
  remove(id: string): Promise<void> {
    return this.#turns.take(async () => {
      const slot = this.#slots.get(id);
      if (!slot) return;
      await this.#halt(slot);
      this.#forget(slot);
    });
  }

  /** Restarts a child on request, which does not count against the limit. */
  restart(id: string): Promise<void> {
    return this.#turns.take(async () => {
      const slot = this.#slots.get(id);
      if (!slot) throw new Failure('no_such_child', `${this.name} has no child ${id}`);
      await this.#relaunch([slot]);
    });
  }

  stop(): void {
    this.#ending = true;
    for (const slot of this.#slots.values()) slot.interrupt?.();
    void this.#turns.take(() => this.#end(undefined));
  }

  kill(reason: Error): void {
    this.#ending = true;
    for (const slot of this.#slots.values()) slot.child?.kill(reason);
    void this.#turns.take(() => this.#end(reason));
  }

  describe(): TreeNode {
    const children = [...this.#slots.values()].flatMap(({ child, restarts }) =>
      child ? [{ ...child.describe(), restarts }] : [],
    );
    return { name: this.name, kind: 'supervisor', children };
  }

  #enrol(spec: ChildSpec): Slot {
    if (this.#slots.has(spec.id)) throw new Error(`${this.name} already has a child ${spec.id}`);
    const slot: Slot = { spec, child: undefined, restarts: 0 };
    this.#slots.set(spec.id, slot);
    return slot;
  }

  #holds(slot: Slot): boolean {
    return this.#slots.get(slot.spec.id) === slot;
  }

  #forget(slot: Slot): void {
    if (this.#holds(slot)) this.#slots.delete(slot.spec.id);
  }

  async #launch(slot: Slot): Promise<void> {
    if (this.#ending || !this.#holds(slot)) return;
    const child = slot.spec.start();
    slot.child = child;
    await new Promise<void>((resolve, reject) => {
      slot.interrupt = resolve;
      child.started.then(resolve, async (error) => {
        await child.exited;
        // Whoever asked for the start hears of its failure, so no stop need report it again.
        if (slot.child === child) slot.child = undefined;
        reject(error);
      });
    });
    void child.exited.then((crash) => this.#turns.take(() => this.#onExit(slot, child, crash)));
  }

  async #halt(slot: Slot): Promise<void> {
    const { child, spec } = slot;
    if (!child) return;
    const timeout = spec.shutdown ?? (child instanceof Supervisor ? undefined : SHUTDOWN_TIMEOUT);
    const kill = (): void =>
      child.kill(new Failure('timeout', `${spec.id} did not stop within ${timeout} ms`));
    const timer = timeout === undefined ? undefined : setTimeout(kill, timeout);
    child.stop();
    const crash = await child.exited;
    clearTimeout(timer);
    slot.child = undefined;
    if (crash) this.options.onCrash?.(spec.id, crash);
  }

  async #onExit(slot: Slot, child: Child, crash: Error | undefined): Promise<void> {
    if (slot.child !== child || this.#ending) return;
    slot.child = undefined;
    const { id, restart = 'permanent' } = slot.spec;
    if (crash) this.options.onCrash?.(id, crash);
    if (restart === 'temporary' || (restart === 'transient' && !crash)) this.#forget(slot);
    else await this.#recover(slot, crash);
  }

  async #recover(slot: Slot, crash: Error | undefined): Promise<void> {
    if (!this.#limit.allow()) {
      const reason = `${slot.spec.id} keeps crashing: ${crash?.message ?? 'it exited'}`;
      return this.#end(new Error(reason, { cause: crash }));
    }
    const all = [...this.#slots.values()];
    const affected = {
      one_for_one: [slot],
      rest_for_one: all.slice(all.indexOf(slot)),
      one_for_all: all,
    };
    await this.#relaunch(affected[this.options.strategy ?? 'one_for_one']);
  }

  async #relaunch(slots: readonly Slot[]): Promise<void> {
    for (const slot of slots.toReversed()) {
      await this.#halt(slot);
      if (slot.spec.restart === 'temporary') this.#forget(slot);
    }
    for (const slot of slots.filter(({ spec }) => spec.restart !== 'temporary')) {
      try {
        slot.restarts++;
        await this.#launch(slot);
      } catch (error) {
        slot.child = undefined;
        this.options.onCrash?.(slot.spec.id, toError(error));
        return this.#recover(slot, toError(error));
      }
    }
  }

  async #end(crash: Error | undefined): Promise<void> {
    this.#ending = true;
    await this.#each([...this.#slots.values()].reverse(), (slot) => this.#halt(slot));
    this.#slots.clear();
    this.#exited.resolve(crash);
  }

  async #each(slots: readonly Slot[], work: (slot: Slot) => Promise<void>): Promise<void> {
    if (this.options.concurrent) await Promise.all(slots.map(work));
    else for (const slot of slots) await work(slot);
  }
}
