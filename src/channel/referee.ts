import { toError } from '../actor/index.js';
import { USE_A_TASK } from '../game/check.js';
import { GAME_LIMITS } from '../game/limits.js';
import type { Data, Log } from '../game/types.js';
import { type Suspect, sameSuspect } from './blame.js';
import type { Output, Step } from './messages.js';
import type { World } from './world.js';

/** What a channel needs from the place where it runs: a thread, or a test. */
export interface Surroundings {
  readonly tenant: number;
  /** Runs game code, on record as `suspect`. */
  observe<T>(suspect: Suspect, code: () => T): T;
  /** Whether this tick has used up its time, so that further messages should wait. */
  outOfTime(): boolean;
  log(level: keyof Log, message: string, fields: Data | undefined): void;
}

/** Game code said no, or is barred from running. Thrown by `channel.refuse`. */
export class Refused {
  constructor(readonly code: string) {}
}

/** Game code threw. The world may be half changed, and must be thrown away. */
export class GameFault extends Error {
  override readonly name = 'GameFault';

  constructor(
    readonly suspect: Suspect,
    override readonly cause: Error,
  ) {
    super(cause.message);
  }
}

/** The one door into game code during a tick, and the keeper of what that tick puts out. */
export class Referee {
  /** The game code that is running now. */
  running: Suspect | undefined;
  readonly outputs: Output[] = [];
  /** Guests whose connections are closed, so that their packets no longer run. */
  readonly expelled = new Set<number>();

  constructor(
    readonly step: Step,
    private readonly world: World,
    readonly surroundings: Surroundings,
  ) {}

  emit(output: Output): void {
    if (this.running && this.outputs.length >= GAME_LIMITS.outputsPerTick) {
      throw new Error(`A tick may send at most ${GAME_LIMITS.outputsPerTick} events`);
    }
    this.outputs.push(output);
  }

  hook<T>(name: string, player: number, code: () => T): T | Refused {
    return this.run('hook', name, player, 0, code);
  }

  run<T>(
    activity: Suspect['activity'],
    name: string,
    player: number,
    ticket: number,
    code: () => T,
  ): T | Refused {
    const suspect = { tenant: this.surroundings.tenant, activity, name, player, ticket };
    if (this.step.skip.some((barred) => sameSuspect(barred, suspect))) {
      return new Refused('channel_crashed');
    }
    this.running = suspect;
    try {
      const result = this.surroundings.observe(suspect, () => refusalAsResult(name, code));
      if (this.step.careful) this.world.settle();
      return result;
    } catch (error) {
      throw new GameFault(suspect, toError(error));
    } finally {
      this.running = undefined;
    }
  }
}

function refusalAsResult<T>(name: string, code: () => T): T | Refused {
  try {
    return synchronous(name, code());
  } catch (thrown) {
    if (thrown instanceof Refused) return thrown;
    throw thrown;
  }
}

export function synchronous<T>(name: string, result: T | Promise<T>): T {
  if (!(result instanceof Promise)) return result;
  result.catch(() => {}); // One fault is enough.
  throw new Error(`${name} returned a promise. ${USE_A_TASK}`);
}
