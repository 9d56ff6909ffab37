import { UPDATE } from '../protocol/envelope.js';
import { ClientError } from './error.js';
import type { ClientOptions } from './types.js';

// What the types rule out, for callers in JavaScript and for values from a form or the environment.

/** A value, for an error's words. Text is not repeated, since it may be a password. */
export function describe(value: unknown): string {
  if (typeof value === 'number' || value === undefined || value === null) return String(value);
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

export function checkString(what: string, value: unknown): void {
  if (typeof value === 'string') return;
  throw new ClientError('bad_request', `${what} must be a string, not ${describe(value)}`);
}

/** The server answers neither of these by `ref`, so a call would wait for ever. */
export function checkMessageName(name: unknown): void {
  checkString("A message's name", name);
  if (name === UPDATE) throw new ClientError('bad_request', `"${UPDATE}" is no message of a game`);
}

export function checkOptions({ timeout, reconnectFor, interpolationDelay }: ClientOptions): void {
  checkOption('timeout', timeout, 'above 0', (ms) => ms > 0);
  checkOption('reconnectFor', reconnectFor, 'from 0 up', (ms) => ms >= 0);
  checkOption(
    'interpolationDelay',
    interpolationDelay,
    'from 0 up, and finite',
    (ticks) => Number.isFinite(ticks) && ticks >= 0,
  );
}

function checkOption(
  name: string,
  value: unknown,
  range: string,
  fits: (value: number) => boolean,
): void {
  if (value === undefined || (typeof value === 'number' && fits(value))) return;
  throw new TypeError(`${name} must be a number ${range}, not ${describe(value)}`);
}
