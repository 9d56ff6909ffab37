import type { Writable } from 'node:stream';
import { type DestinationStream, type LevelWithSilent, type Logger, pino } from 'pino';
import { escapeControls } from './escape-controls.js';

export type { Logger } from 'pino';

/** Standard output, or a stand-in for it. */
export type LogOutput = Writable & { readonly isTTY?: boolean; hasColors?(): boolean };

const SECRETS = [
  'password',
  'passwordHash',
  'token',
  'adminToken',
  'authorization',
  'databaseUrl',
  'redisUrl',
];

/** How much may wait for a reader that has fallen behind. Lines beyond that are counted instead. */
const MAX_BACKLOG_BYTES = 4 * 1024 * 1024;

/**
 * Logs JSON lines, or readable ones if `output` is a terminal. Secret fields are redacted, at the
 * top of a record and one level down. It is async because the formatter loads only for a terminal.
 */
export async function createLogger(
  level: LevelWithSilent,
  output: LogOutput = process.stdout,
): Promise<Logger> {
  let destination = bounded(output, (dropped) =>
    log.warn({ dropped }, 'Log lines were dropped because nothing was reading them'),
  );
  if (output.isTTY && level !== 'silent') {
    const { readable } = await import('./log/readable.js');
    destination = readable(destination, output.hasColors?.() ?? false);
  }
  const redact = SECRETS.flatMap((field) => [field, `*.${field}`]);
  // JSON lets some control characters through, and `docker compose logs` ends on a terminal too.
  const streamWrite = (line: string): string => `${escapeControls(line.trimEnd())}\n`;
  const log: Logger = pino({ level, redact, hooks: { streamWrite } }, destination);
  return log;
}

/** Play goes on when the log's reader stalls or goes away. */
function bounded(output: Writable, onDropped: (lines: number) => void): DestinationStream {
  if (!output.listeners('error').includes(ignoreError)) output.on('error', ignoreError);
  let dropped = 0;
  const resume = (): void => {
    const lines = dropped;
    dropped = 0;
    onDropped(lines);
  };
  return {
    write(line) {
      if (dropped === 0 && output.writableLength < MAX_BACKLOG_BYTES) output.write(line);
      else if (dropped++ === 0) output.once('drain', resume);
    },
  };
}

/** EPIPE, or EIO from a closed terminal: there is nowhere left to report it. */
function ignoreError(): void {}
