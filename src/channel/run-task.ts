import { toError } from '../actor/index.js';
import { lookUp } from '../game/check.js';
import { GAME_LIMITS } from '../game/limits.js';
import { toPlainJson } from '../game/plain-json.js';
import type { Game, TaskOutcome } from '../game/types.js';
import type { Task } from './messages.js';

/** Runs a task's slow step. Whatever goes wrong in it is an outcome, and no crash. */
export async function runTask(
  game: Game | undefined,
  { name, input }: Task,
  signal: AbortSignal,
): Promise<TaskOutcome> {
  try {
    const value = await lookUp(game?.tasks, name)?.run(JSON.parse(input), signal);
    const json = toPlainJson(value ?? null, 'value', GAME_LIMITS.payloadBytes);
    return { ok: true, value: JSON.parse(json) };
  } catch (error) {
    return {
      ok: false,
      code: signal.aborted ? 'timeout' : 'failed',
      message: toError(error).message,
    };
  }
}
