import { BUILT_IN_REQUESTS, PUSHES, SNAPSHOT, UPDATE } from '../protocol/envelope.js';
import { isRecord } from '../protocol/json.js';
import type { Game, Hooks } from './types.js';

const FUNCTIONS = [
  'state',
  'playerData',
  'onCreate',
  'onJoin',
  'onLeave',
  'onTick',
  'onUpdate',
  'onMoveFailed',
] satisfies (keyof Hooks | keyof Game)[];
const RESERVED: readonly string[] = [...BUILT_IN_REQUESTS, ...PUSHES, UPDATE, SNAPSHOT];
export const MAX_NAME_LENGTH = 64;

export const USE_A_TASK =
  'Hooks and handlers run inside the tick and cannot wait: put slow work in `tasks`, and start it with channel.startTask()';

/** Checks a module's default export, and throws an error that says what to change. */
export function checkGame(game: unknown): Game {
  if (!isRecord(game)) throw new Error('The default export must be the game: defineGame({ … })');
  checkKeys('the game', game, [...FUNCTIONS, 'events', 'messages', 'tasks']);
  for (const name of FUNCTIONS) if (game[name] !== undefined) checkSynchronous(name, game[name]);

  for (const [name, message] of definitions('messages', game.messages)) {
    const path = `messages.${name}`;
    if (RESERVED.includes(name)) throw new Error(`${path}: the protocol uses that name itself`);
    checkKeys(path, message, ['input', 'cooldown', 'durable', 'reply', 'handle']);
    checkSynchronous(`${path}.handle`, message.handle);
    const { input, cooldown = 0 } = message;
    if (input !== undefined && !('~standard' in Object(input))) {
      throw new Error(`${path}.input must be a Standard Schema validator, such as zod's`);
    }
    if (typeof cooldown !== 'number' || !Number.isFinite(cooldown) || cooldown < 0) {
      throw new Error(`${path}.cooldown must be a number of milliseconds`);
    }
  }

  for (const [name, task] of definitions('tasks', game.tasks)) {
    checkKeys(`tasks.${name}`, task, ['run', 'done']);
    if (typeof task.run !== 'function') throw new Error(`tasks.${name}.run must be a function`);
    if (task.done !== undefined) checkSynchronous(`tasks.${name}.done`, task.done);
  }
  return game;
}

/** Looks up a name that a client chose, which must not find `constructor` or the like. */
export function lookUp<T>(
  table: Readonly<Record<string, T>> | undefined,
  name: string,
): T | undefined {
  return table && Object.hasOwn(table, name) ? table[name] : undefined;
}

function definitions(path: string, table: unknown = {}): [string, Record<string, unknown>][] {
  if (!isRecord(table)) throw new Error(`${path} must be an object`);
  return Object.entries(table).map(([name, definition]) => {
    if (!isRecord(definition)) throw new Error(`${path}.${name} must be an object`);
    if (name.length > MAX_NAME_LENGTH) {
      throw new Error(`${path}.${name}: a name has at most ${MAX_NAME_LENGTH} characters`);
    }
    return [name, definition];
  });
}

/** A misspelt hook or `durable` would otherwise be ignored in silence. */
function checkKeys(path: string, value: Record<string, unknown>, known: readonly string[]): void {
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown) throw new Error(`"${unknown}" has no meaning in ${path}. Use ${known.join(', ')}`);
}

function checkSynchronous(path: string, value: unknown): void {
  if (typeof value !== 'function') throw new Error(`${path} must be a function`);
  if (value.constructor.name.startsWith('Async'))
    throw new Error(`${path} is async. ${USE_A_TASK}`);
}
