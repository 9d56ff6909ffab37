export { Actor, type Behaviour } from './actor.js';
export type { Child, TreeNode } from './child.js';
export { Deferred, within } from './deferred.js';
export { Failure, isFailure, toError, unreachable } from './failure.js';
export { Link, type Signal } from './link.js';
export {
  Address,
  type Call,
  type CallOf,
  type CastOf,
  type Message,
  type Recipient,
  type Ref,
  type ResultOf,
} from './ref.js';
export { RestartLimit } from './restart-limit.js';
export { type ChildSpec, Supervisor, type SupervisorOptions } from './supervisor.js';
export { serveThread, Thread } from './thread.js';
export { Turns } from './turns.js';
