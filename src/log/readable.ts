import type { DestinationStream } from 'pino';
import { prettyFactory } from 'pino-pretty';
import { escapeControls } from '../escape-controls.js';

/** Rewrites JSON log lines for a person. Nothing in them can steer the terminal or forge a line. */
export function readable(output: DestinationStream, colorize: boolean): DestinationStream {
  const format = prettyFactory({
    colorize,
    singleLine: true,
    translateTime: 'SYS:HH:MM:ss.l',
    ignore: 'pid,hostname',
    errorLikeObjectKeys: [],
  });
  return {
    write(line) {
      const stacks: string[] = [];
      const record: unknown = JSON.parse(line, (key, value: unknown) => {
        if (key !== 'stack' || typeof value !== 'string') return printable(value);
        stacks.push(...value.split(/\r?\n/));
        return undefined;
      });
      const below = stacks.map((frame) => `    ${escapeControls(frame)}\n`);
      output.write(format(record) + below.join(''));
    },
  };
}

/** Escapes one level only: `JSON.parse` has already visited the levels below. */
function printable(value: unknown): unknown {
  if (typeof value === 'string') return escapeControls(value);
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([k, v]) => [escapeControls(k), v]));
}
