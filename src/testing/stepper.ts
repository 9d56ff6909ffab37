import { Channel } from '../channel/channel.js';
import { type Checkpoint, replay } from '../channel/checkpoint.js';
import { Inbox } from '../channel/inbox.js';
import type { ChannelSettings, Commit, Origin, Step, Task } from '../channel/messages.js';
import { GameFault, type Surroundings } from '../channel/referee.js';
import { runTask } from '../channel/run-task.js';
import type { World } from '../channel/world.js';
import type { Game, Log, TaskOutcome } from '../game/types.js';

export interface StepperOptions {
  readonly id: string;
  readonly settings: ChannelSettings;
  readonly log: Surroundings['log'];
}

export interface LogLine {
  readonly level: keyof Log;
  readonly message: string;
  readonly fields: Record<string, unknown> | undefined;
}

/** Does for a `Channel` what its keeper and its thread do, by hand: inputs in, commits out. */
export class Stepper {
  readonly inbox = new Inbox();
  /** Tasks that a commit has started, and that nothing has run yet. */
  readonly pending: Task[] = [];
  tick = 0;

  readonly #outcomes = new Map<number, TaskOutcome | 'running'>();
  #journal: Checkpoint[] = [];
  #channel: Channel | undefined;
  #world: World | undefined;

  constructor(
    public game: Game,
    private readonly options: StepperOptions,
  ) {}

  get id(): string {
    return this.options.id;
  }

  /** The world as of the last commit: a copy, so that a test cannot change the real one. */
  get world(): World {
    this.#world ??= replay(this.#journal);
    return this.#world;
  }

  /** If game code throws, the tick is undone, its inputs are dropped, and the error goes on. */
  step(): Commit {
    const step: Step = {
      tick: this.tick + 1,
      batch: this.inbox.take(),
      tasks: new Map(this.#outcomes),
      skip: [],
      careful: false,
      canSave: true,
      mustSave: false,
    };
    const commit = this.#run(step);
    this.tick = commit.tick;
    this.#world = undefined;
    this.inbox.putBack(commit.postponed);
    if (commit.checkpoint?.base) this.#journal = [];
    if (commit.checkpoint) this.#journal.push(commit.checkpoint);
    for (const [id, outcome] of step.tasks) if (outcome !== 'running') this.#outcomes.delete(id);
    for (const output of commit.outputs) {
      if (output.type !== 'task') continue;
      this.#outcomes.set(output.task.id, 'running');
      this.pending.push(output.task);
    }
    return commit;
  }

  /** The next step starts from the last commit. Tasks that have no outcome yet are interrupted. */
  restart(): void {
    this.#channel = undefined;
    for (const { id } of this.pending.splice(0)) this.#outcomes.delete(id);
  }

  async runTasks(): Promise<void> {
    const { signal } = new AbortController();
    const run = async (task: Task): Promise<void> => {
      this.#outcomes.set(task.id, await runTask(this.game, task, signal));
    };
    await Promise.all(this.pending.splice(0).map(run));
  }

  finishTask(name: string, outcome: TaskOutcome): void {
    const task = this.pending.find((each) => each.name === name);
    if (!task) throw new Error(`No task "${name}" has been started`);
    this.pending.splice(this.pending.indexOf(task), 1);
    this.#outcomes.set(task.id, outcome);
  }

  #run(step: Step): Commit {
    try {
      this.#channel ??= this.#open();
      return this.#channel.step(step);
    } catch (error) {
      this.#channel = undefined;
      throw error instanceof GameFault ? error.cause : error;
    }
  }

  #open(): Channel {
    const { id, settings, log } = this.options;
    const journal = this.#journal;
    const origin: Origin =
      journal.length > 0 ? { type: 'journal', journal } : { type: 'saved', world: null };
    const surroundings: Surroundings = {
      tenant: 1,
      observe: (_suspect, code) => code(),
      outOfTime: () => false,
      log,
    };
    return new Channel({ id, game: this.game, origin, paused: false, settings, surroundings });
  }
}
