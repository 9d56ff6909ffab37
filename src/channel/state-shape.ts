import type { Data } from '../game/types.js';
import { isRecord } from '../protocol/json.js';

/** The fields of a game's initial state, without their values. */
export interface Shape {
  readonly [field: string]: Shape;
}

export function shapeOf(value: unknown): Shape {
  if (!isRecord(value)) return {};
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, shapeOf(part)]));
}

/**
 * Gives `state` the fields that a newer game has added to its initial state.
 *
 * Comparing with the older game's shape tells a new field from one that play has deleted, such as
 * a coin that was picked up. An object that has also lost keys is taken for a generated table,
 * and left alone.
 */
export function addNewFields(state: Data, initial: Data, older: Shape): void {
  for (const [key, value] of Object.entries(initial)) {
    const current = state[key];
    const known = Object.hasOwn(older, key) ? older[key] : undefined;
    if (!known) {
      if (!Object.hasOwn(state, key)) state[key] = value;
    } else if (isRecord(current) && isRecord(value)) {
      if (Object.keys(known).every((field) => field in value)) addNewFields(current, value, known);
    }
  }
}
