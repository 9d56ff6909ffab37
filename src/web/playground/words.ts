import { ClientError, type Disconnection } from '../../client/browser.js';

const BY_CODE: ReadonlyMap<string, string> = new Map([
  ['connection_failed', 'The server does not answer. A proxy in front must pass WebSockets on.'],
  ['duplicated_user_name', 'That name is taken. If it is yours, log in.'],
  ['user_name_not_exists', 'Nobody has that name yet. Sign up to take it.'],
  ['password_not_matched', 'The name or the password is wrong.'],
  ['invalid_user_name', 'A name has 1 to 64 characters.'],
  ['invalid_password', 'A password needs 8 characters or more.'],
  ['signup_closed', 'This server takes no sign-ups. Ask its operator for an account.'],
  ['too_many_attempts', 'Too many attempts. Try again in a minute.'],
  ['server_full', 'Every channel is full.'],
  ['banned', 'This account is banned.'],
  ['kicked', 'You were kicked.'],
  ['replaced', 'This account has logged in somewhere else. Give each tab a name of its own.'],
  ['session_not_found', 'Your session is over, perhaps because the server has restarted.'],
]);

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Why somebody could not get in. */
export function explainRefusal(error: unknown): string {
  return (error instanceof ClientError && BY_CODE.get(error.code)) || messageOf(error);
}

/** Why a visit is over, unless the visitor ended it. */
export function explainEnd({ reason, message }: Disconnection): string | undefined {
  if (reason === 'logout') return undefined;
  return `${BY_CODE.get(reason) ?? `The connection has ended (${reason}).`} ${message ?? ''}`;
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}
