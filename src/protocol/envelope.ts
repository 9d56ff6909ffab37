import { isRecord, parseJson } from './json.js';
import { LIMITS } from './limits.js';

export const PROTOCOL_VERSION = 1;
export const UPDATE = 'update_entity_states';
export const SNAPSHOT = 'replicate_entity_states';

export const BUILT_IN_REQUESTS = [
  'echo',
  'hello',
  'ping',
  'register_user',
  'authenticate',
  'resume',
  'logout',
  'register_entity',
  'list_channels',
  'join_channel',
] as const;

/** What the server sends unasked, and only after `hello`. */
export const PUSHES = [
  'event',
  'notice',
  'channel_status',
  'move_failed',
  'correct_entity',
  'heartbeat',
  'close',
] as const;

export type Push = (typeof PUSHES)[number];
export type Encoding = 'json' | 'binary';
export type RequestRef = string | number;

export interface Request {
  readonly name: string;
  readonly arg: string | null;
  readonly ref: RequestRef | undefined;
  /** False when the line broke the envelope's rules; the rest is what could be read from it. */
  readonly wellFormed: boolean;
}

/** What a `hello` player needs in order to resume. */
export interface SessionInfo {
  readonly token: string;
  readonly name: string;
  readonly channel: string;
  readonly status: 'running' | 'failed';
  /** The number of the event before the next one that will be sent. */
  readonly last_event: number;
  /** After a resume: some events were too old to be sent again. */
  readonly missed_events: boolean;
}

/** Everything that the server sends as JSON. */
export interface Envelope {
  readonly args: string | null;
  readonly request: string;
  readonly result: 'ok' | 'error';
  readonly time_stamp: number;
  readonly ref?: RequestRef;
  /** An event's number in its session. */
  readonly seq?: number;
  /** The entity whose update was refused. */
  readonly entity_id?: string;
  /** Why an input or a password was refused, in words. */
  readonly detail?: string;
  readonly session?: SessionInfo;
}

export function parseRequest(line: string): Request {
  const value = parseJson(line);
  if (!isRecord(value) || typeof value.request !== 'string') {
    // An update is never answered, not even a broken one: a classic client would take the answer
    // for that of its next request.
    const name = line.includes(UPDATE) ? UPDATE : 'invalid';
    return { name, arg: null, ref: undefined, wellFormed: false };
  }
  const { request: name, arg = null } = value;
  const ref = isRef(value.ref) ? value.ref : undefined;
  return arg === null || typeof arg === 'string'
    ? { name, arg, ref, wellFormed: true }
    : { name, arg: null, ref, wellFormed: false };
}

function isRef(ref: unknown): ref is RequestRef {
  return typeof ref === 'string' ? ref.length <= LIMITS.refLength : Number.isFinite(ref);
}

const MAX_INT32 = 2 ** 31 - 1;

/** The tick as clients see it: a positive int32, which starts again at 1 after its maximum. */
export function timeStamp(tick: number): number {
  return ((tick - 1) % MAX_INT32) + 1;
}
