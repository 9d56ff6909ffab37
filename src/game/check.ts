import { toError } from '../actor/index.js';
import { BUILT_IN_REQUESTS, PUSHES, SNAPSHOT, UPDATE } from '../protocol/envelope.js';
import { isRecord } from '../protocol/json.js';
import { initialPlayerData, initialState } from './initial-values.js';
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
  'onGuestJoin',
  'onGuestLeave',
  'onPacket',
] satisfies (keyof Hooks | keyof Game)[];
const RESERVED: readonly string[] = [...BUILT_IN_REQUESTS, ...PUSHES, UPDATE, SNAPSHOT];
const CULPRIT = '\n    in the definition ';
export const MAX_NAME_LENGTH = 64;

export const USE_A_TASK =
  'Hooks and handlers run inside the tick and cannot wait: put slow work in `tasks`, and start it with channel.startTask()';

/** Checks a module's default export, and throws an error that says what to change. */
export function checkGame(game: unknown): Game {
  if (!isRecord(game)) throw new Error('The default export must be the game: defineGame({ … })');
  for (const [key, value] of Object.entries(game)) {
    blaming(value, () => {
      checkKey('the game', key, [...FUNCTIONS, 'events', 'messages', 'tasks']);
      if (value !== undefined && FUNCTIONS.some((name) => name === key))
        checkSynchronous(key, value);
    });
  }
  for (const [name, message] of definitions('messages', game.messages)) {
    blaming(message.handle, () => checkMessage(name, message));
  }
  for (const [name, task] of definitions('tasks', game.tasks)) {
    blaming(task.run, () => checkTask(name, task));
    if (task.done === undefined) continue;
    blaming(task.done, () => checkSynchronous(`tasks.${name}.done`, task.done));
  }
  blaming(game.state, () => initialState(game));
  blaming(game.playerData, () => initialPlayerData(game));
  return game;
}

/** The source of the function that an error of `checkGame` is about, given the error's stack. */
export function culpritIn(stack: string): string | undefined {
  return stack.split(CULPRIT)[1];
}

/** Looks up a name that a client chose, which must not find `constructor` or the like. */
export function lookUp<T>(
  table: Readonly<Record<string, T>> | undefined,
  name: string,
): T | undefined {
  return table && Object.hasOwn(table, name) ? table[name] : undefined;
}

/** A bad definition has no frame in a stack trace, so its source goes there, to be found by. */
function blaming(culprit: unknown, check: () => unknown): void {
  try {
    check();
  } catch (thrown) {
    const error = toError(thrown);
    if (typeof culprit === 'function') error.stack += `${CULPRIT}${culprit}`;
    throw error;
  }
}

function checkMessage(name: string, message: Record<string, unknown>): void {
  const path = `messages.${name}`;
  if (RESERVED.includes(name)) throw new Error(`${path}: the protocol uses that name itself`);
  for (const key in message)
    checkKey(path, key, ['input', 'cooldown', 'durable', 'reply', 'handle']);
  checkSynchronous(`${path}.handle`, message.handle);
  const { input, cooldown = 0, durable = false, reply = true } = message;
  if (input !== undefined && !('~standard' in Object(input))) {
    throw new Error(`${path}.input must be a Standard Schema validator, such as zod's`);
  }
  if (typeof cooldown !== 'number' || !Number.isFinite(cooldown) || cooldown < 0) {
    throw new Error(`${path}.cooldown must be a number of milliseconds`);
  }
  if (typeof durable !== 'boolean') throw new Error(`${path}.durable must be true or false`);
  if (typeof reply !== 'boolean') throw new Error(`${path}.reply must be true or false`);
}

function checkTask(name: string, task: Record<string, unknown>): void {
  for (const key in task) checkKey(`tasks.${name}`, key, ['run', 'done']);
  if (typeof task.run !== 'function') throw new Error(`tasks.${name}.run must be a function`);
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
function checkKey(path: string, key: string, known: readonly string[]): void {
  if (known.includes(key)) return;
  throw new Error(`"${key}" has no meaning in ${path}. Use ${known.join(', ')}`);
}

function checkSynchronous(path: string, value: unknown): void {
  if (typeof value !== 'function') throw new Error(`${path} must be a function`);
  if (value.constructor.name.startsWith('Async'))
    throw new Error(`${path} is async. ${USE_A_TASK}`);
}
