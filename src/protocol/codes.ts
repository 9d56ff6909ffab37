/** Every code that the server itself puts in an error reply. docs/protocol.md explains each. */
export const ERROR_CODES = [
  'bad_request',
  'unknown_request',
  'rate_limited',
  'server_busy',
  'server_error',
  'database_unavailable',
  'not_authenticated',
  'wrong_stage',
  'unsupported_version',
  'user_name_not_exists',
  'password_not_matched',
  'duplicated_user_name',
  'invalid_user_name',
  'invalid_password',
  'signup_closed',
  'too_many_attempts',
  'banned',
  'session_not_found',
  'server_full',
  'channel_not_found',
  'channel_full',
  'channel_failed',
  'channel_crashed',
  'channel_changed',
  'quarantined',
  'too_many_entities',
  'invalid_entity',
  'entity_too_large',
  'not_your_entity',
  'update_refused',
  'invalid_input',
  'queue_full',
  'not_saved_yet',
  'outcome_unknown',
] as const;

export type ErrorCode = (typeof ERROR_CODES)[number];

/** Why the server ends a connection, and whether the client should try again by itself. */
export const RETRYABLE = {
  logout: false,
  replaced: false,
  kicked: false,
  banned: false,
  password_changed: false,
  channel_stopped: false,
  too_large: false,
  flooding: false,
  timeout: true,
  too_slow: true,
  shutdown: true,
  server_error: true,
} as const;

export type CloseReason = keyof typeof RETRYABLE;

const LABELS: ReadonlySet<string> = new Set([
  ...ERROR_CODES,
  ...Object.keys(RETRYABLE),
  'too_many_connections',
]);

/** The name under which a refusal is counted: its code, or `game` for all of a game's own. */
export function refusalLabel(code: string): string {
  return LABELS.has(code) ? code : 'game';
}
