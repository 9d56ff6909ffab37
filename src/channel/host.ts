import { type Behaviour, type Ref, toError, unreachable } from '../actor/index.js';
import { checkGame } from '../game/check.js';
import { GAME_LIMITS } from '../game/limits.js';
import { NotPlainJsonError } from '../game/plain-json.js';
import type { Data, Game } from '../game/types.js';
import { TokenBucket } from '../token-bucket.js';
import type { Suspect } from './blame.js';
import { Channel, type ChannelOptions } from './channel.js';
import { definitionPlace } from './definition-place.js';
import type { Commit, Fault, HostData, HostMessage, HostReport, Step } from './messages.js';
import { TASK_TIMEOUT } from './messages.js';
import { GameFault, type Surroundings } from './referee.js';
import { runTask } from './run-task.js';
import { Sentry } from './sentry.js';

const MAX_LOG_CHARACTERS = 16 * 1024;

/** The actor on a channel thread: it loads one build of the game, and steps channels on it. */
export class Host implements Behaviour<HostMessage> {
  /** By epoch. A channel is made by its first step, so that a failure to restore fails a step. */
  readonly #channels = new Map<number, Channel | ChannelOptions>();
  readonly #sentry: Sentry;
  #game: Game | undefined;
  #deadline = 0;

  constructor(
    private readonly parent: Ref<HostReport>,
    private readonly data: HostData,
  ) {
    this.#sentry = new Sentry(
      data,
      (fault) => parent.cast({ type: 'fatal', fault }),
      (suspect) => definitionPlace(data.code ?? '', this.#game ?? {}, suspect),
    );
  }

  async start(): Promise<void> {
    const { code } = this.data;
    if (code === undefined) return;
    const url = `data:text/javascript;base64,${Buffer.from(code).toString('base64')}`;
    this.#game = checkGame((await import(url)).default);
    this.#sentry.arm();
  }

  receive(message: HostMessage): void {
    switch (message.type) {
      case 'open': {
        const { epoch, tenant, channel: id, origin, paused } = message;
        const { settings } = this.data;
        const surroundings = this.#surroundings(epoch, tenant);
        this.#channels.set(epoch, { id, game: this.#game, origin, paused, settings, surroundings });
        break;
      }
      case 'steps':
        this.#stepAll(message.steps);
        break;
      case 'close':
        this.#channels.delete(message.epoch);
        break;
      case 'run_task': {
        const { name, player } = message.task;
        // With no ticket, so that a fault in `run` never bars the task's `done`.
        const suspect: Suspect = {
          tenant: message.tenant,
          activity: 'task',
          name,
          player,
          ticket: 0,
        };
        const run = () => runTask(this.#game, message.task, AbortSignal.timeout(TASK_TIMEOUT));
        message.reply(this.#sentry.observe(suspect, run));
        break;
      }
      default:
        unreachable(message);
    }
  }

  #stepAll(steps: readonly [number, Step][]): void {
    const commits: [number, Commit][] = [];
    for (const [epoch, step] of steps) {
      const commit = this.#step(epoch, step);
      if (commit) commits.push([epoch, commit]);
    }
    const send = (): void => this.parent.cast({ type: 'commits', commits });
    // A rejection that a tick left unhandled surfaces first, and so undoes the tick.
    if (this.#game) setImmediate(send);
    else send();
  }

  #step(epoch: number, step: Step): Commit | undefined {
    const found = this.#channels.get(epoch);
    if (!found) return undefined;
    this.#sentry.board.leave();
    this.#deadline = performance.now() + this.data.settings.timeStep;
    try {
      const channel = found instanceof Channel ? found : new Channel(found);
      this.#channels.set(epoch, channel);
      const commit = channel.step(step);
      if (this.#game) this.#sentry.checkMemory();
      return commit;
    } catch (error) {
      this.#channels.delete(epoch);
      this.parent.cast({ type: 'fault', epoch, fault: toFault(error) });
      return undefined;
    }
  }

  #surroundings(epoch: number, tenant: number): Surroundings {
    const lines = new TokenBucket(GAME_LIMITS.logLinesPerSecond, GAME_LIMITS.logLinesPerSecond);
    return {
      tenant,
      observe: (suspect, code) => this.#sentry.observe(suspect, code),
      outOfTime: () => performance.now() > this.#deadline,
      // Line by line through the main thread: a logger here would lose its last lines in a crash.
      log: (level, text, data) => {
        if (!lines.take()) return;
        const message = text.slice(0, MAX_LOG_CHARACTERS);
        this.parent.cast({ type: 'log', epoch, level, message, fields: data && loggable(data) });
      },
    };
  }
}

function toFault(thrown: unknown): Fault {
  const suspect = thrown instanceof GameFault ? thrown.suspect : undefined;
  const error = thrown instanceof GameFault ? thrown.cause : toError(thrown);
  const cause = error instanceof NotPlainJsonError ? 'invalid_state' : 'throw';
  return { cause, message: error.message, stack: error.stack, suspect };
}

/** Logging must not be what crashes a channel. */
function loggable(fields: Data): Data {
  try {
    const json = JSON.stringify(fields, (_, value) =>
      value instanceof Error ? value.stack : value,
    );
    return json.length <= MAX_LOG_CHARACTERS ? JSON.parse(json) : { omitted: 'too large' };
  } catch (error) {
    return { omitted: toError(error).message };
  }
}
