import { Failure, isFailure, toError } from '../actor/index.js';
import { type DatabaseTarget, describeDatabase, describeMysql } from './target.js';

const UNREACHABLE = [
  'ECONNREFUSED',
  'ECONNRESET',
  'EHOSTUNREACH',
  'ENETUNREACH',
  'ENOTFOUND',
  'EAI_AGAIN',
  'EPIPE',
  'ETIMEDOUT',
  'PROTOCOL_CONNECTION_LOST',
  'ER_SERVER_SHUTDOWN',
];

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException | undefined)?.code ?? '');
}

export function isUnreachable(error: unknown): boolean {
  return hasCode(error, ...UNREACHABLE);
}

export function isDuplicate(error: unknown): boolean {
  return hasCode(error, 'ER_DUP_ENTRY', 'SQLITE_CONSTRAINT_UNIQUE', 'SQLITE_CONSTRAINT_PRIMARYKEY');
}

/** One line. A failure to connect to several addresses has a code and no message. */
function causeOf(thrown: unknown): string {
  const { message, code }: NodeJS.ErrnoException = toError(thrown);
  return (message || code || 'unknown error').replace(/\s+/g, ' ');
}

function unavailable(message: string): Failure {
  return new Failure('database_unavailable', message);
}

/** Says what went wrong with a MySQL database, and what to do. `setting` is where `url` is from. */
export function explainMysql(error: unknown, url: string, setting: string): Failure {
  if (isFailure(error)) return error;
  const database = describeMysql(url);
  const cause = causeOf(error);
  if (isUnreachable(error)) {
    return unavailable(`Cannot reach the ${database} (${cause}): start it, or correct ${setting}`);
  }
  if (hasCode(error, 'ER_ACCESS_DENIED_ERROR', 'ER_ACCESS_DENIED_NO_PASSWORD_ERROR')) {
    return unavailable(`The ${database} refused the login: check user and password in ${setting}`);
  }
  if (hasCode(error, 'PUBLIC_KEY_RETRIEVAL_NOT_ALLOWED')) {
    const advice = `end ${setting} with ?ssl={} for TLS, or with ?allowPublicKeyRetrieval=true`;
    return unavailable(`The ${database} needs TLS or a network that you trust: ${advice}`);
  }
  if (hasCode(error, 'ER_DBACCESS_DENIED_ERROR')) {
    const advice = `create it and grant the user access, or correct ${setting}`;
    return unavailable(`The ${database} is missing or closed to this user: ${advice}`);
  }
  return unavailable(`The ${database} failed: ${cause}`);
}

/** Turns whatever a driver threw into a one-line `database_unavailable`. Failures pass through. */
export function explain(error: unknown, target: DatabaseTarget): Failure {
  if (isFailure(error)) return error;
  const database = describeDatabase(target);
  if (hasCode(error, 'ER_BAD_DB_ERROR')) {
    const advice = 'run "tickwarden migrate" (npm run migrate) to create it';
    return unavailable(`The ${database} does not exist: ${advice}, or correct DATABASE_URL`);
  }
  if (target.databaseUrl) return explainMysql(error, target.databaseUrl, 'DATABASE_URL');
  return unavailable(`The ${database} failed (${causeOf(error)}): check DATA_DIR and its disk`);
}
