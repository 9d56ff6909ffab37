import { isFailure } from '../actor/index.js';
import type { Suspect } from '../channel/blame.js';
import type { Checkpoint } from '../channel/checkpoint.js';
import { Inbox } from '../channel/inbox.js';
import type { Batch, Commit, Origin, Step, Task } from '../channel/messages.js';
import { INTERRUPTED, TASK_TIMEOUT } from '../channel/messages.js';
import type { TaskOutcome } from '../game/types.js';
import type { Tenant } from './channel-thread.js';
import type { KeeperContext } from './context.js';
import type { Lease } from './thread-pool.js';

/** Inputs that were handed to a thread, and that no commit has covered yet. */
export interface Attempt {
  readonly batch: Batch;
  readonly tasks: Step['tasks'];
  readonly mustSave: boolean;
  readonly skip: Suspect[];
  careful: boolean;
}

/**
 * The channel's side of the transaction: its last commit, and the inputs that came after. With
 * these two, a channel can be moved to any thread at any moment, and nothing is lost or repeated.
 */
export class Ledger {
  readonly inbox = new Inbox();
  attempt: Attempt | undefined;
  mustSave = false;
  /** Milliseconds from the last step to its commit. */
  tickTime = 0;
  lease: Lease | undefined;
  /** As of the last commit. */
  unanswered: Commit['unanswered'] = [];

  #journal: Checkpoint[] = [];
  readonly #tasks = new Map<number, TaskOutcome | 'running'>();
  #paused = false;
  #steppedAt: number | undefined;
  #lastTick = 0;

  constructor(
    private readonly context: KeeperContext,
    private readonly tenant: Tenant,
    private readonly saved: Origin,
  ) {}

  /** Starts a new incarnation from the last commit. Whatever the old one still says is ignored. */
  moveTo(lease: Lease, paused: boolean): void {
    if (this.lease) this.context.threads.release(this.lease);
    this.lease = lease;
    this.#paused = paused;
    this.#steppedAt = undefined;
    const journal = this.#journal;
    lease.thread.host.cast({
      type: 'open',
      epoch: lease.epoch,
      tenant: this.tenant.id,
      channel: this.context.channel,
      origin: journal.length > 0 ? { type: 'journal', journal } : this.saved,
      paused,
    });
  }

  /** Runs a tick, unless the last one is still running. After a fault, it has the same inputs. */
  step(tick: number, canSave: boolean): void {
    if (!this.lease || this.#steppedAt !== undefined || tick <= this.#lastTick) return;
    this.attempt ??= {
      batch: this.inbox.take(),
      tasks: new Map(this.#tasks),
      mustSave: this.mustSave,
      skip: [],
      careful: false,
    };
    this.#steppedAt = performance.now();
    this.lease.thread.step(this.lease.epoch, { ...this.attempt, tick, canSave });
  }

  /** Returns the attempt that the commit has completed. */
  commit({ tick, checkpoint, unanswered, postponed }: Commit): Attempt | undefined {
    const { attempt } = this;
    this.tickTime = performance.now() - (this.#steppedAt ?? 0);
    this.#steppedAt = undefined;
    this.#lastTick = tick;
    this.unanswered = unanswered;
    this.attempt = undefined;
    this.inbox.putBack(postponed);
    if (checkpoint?.base) this.#journal = [];
    if (checkpoint) this.#journal.push(checkpoint);
    for (const [id, outcome] of this.#paused ? [] : (attempt?.tasks ?? [])) {
      if (outcome !== 'running') this.#tasks.delete(id);
    }
    return attempt;
  }

  /** Only a committed tick starts a task, and only here, so that it runs at most once. */
  async runTask(task: Task): Promise<void> {
    this.#tasks.set(task.id, 'running');
    const outcome = await this.lease?.thread.host
      .call({ type: 'run_task', tenant: this.tenant.id, task }, TASK_TIMEOUT + 1000)
      .catch((error): TaskOutcome => {
        if (!isFailure(error, 'timeout')) return INTERRUPTED;
        return { ok: false, code: 'timeout', message: `It took more than ${TASK_TIMEOUT} ms` };
      });
    this.#tasks.set(task.id, outcome ?? INTERRUPTED);
  }

  close(): void {
    if (this.lease) this.context.threads.release(this.lease);
    this.lease = undefined;
  }
}
