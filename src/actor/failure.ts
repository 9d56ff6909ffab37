import { inspect } from 'node:util';

/**
 * An expected way for a call to go wrong. Its `code` survives the trip between threads.
 *
 * The runtime's own codes are `timeout`, `actor_down` and `mailbox_full`.
 */
export class Failure extends Error {
  override readonly name = 'Failure';

  constructor(
    readonly code: string,
    message: string = code,
  ) {
    super(message);
  }
}

export function isFailure(error: unknown, ...codes: string[]): error is Failure {
  return error instanceof Failure && (codes.length === 0 || codes.includes(error.code));
}

export function toError(thrown: unknown): Error {
  if (thrown instanceof Error) return thrown;
  return new Error(typeof thrown === 'string' ? thrown : inspect(thrown));
}

/** Ends a `switch` over a union, so that the compiler reports a missing case. */
export function unreachable(value: never): never {
  throw new Error(`Unexpected message type: ${(value as { type?: string }).type}`);
}
