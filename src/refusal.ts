import { Failure } from './actor/index.js';
import type { ErrorCode } from './protocol/codes.js';

/** A failure whose code is meant for the player. `message` is for operators and logs. */
export class Refusal extends Failure {
  constructor(code: ErrorCode, message?: string) {
    super(code, message);
  }
}
