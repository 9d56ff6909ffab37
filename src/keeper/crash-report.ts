import type { Fault } from '../channel/messages.js';
import type { Build } from '../game/build.js';
import { BUNDLE_NAME } from '../game/bundle-name.js';
import type { Logger } from '../log.js';
import type { Crash, Metrics } from '../metrics.js';

interface Scene {
  readonly channel: string;
  /** Of that channel. */
  readonly log: Logger;
  readonly metrics: Metrics;
}

/** Writes a fault's one log entry, with its stack in the developer's own source. */
export function reportCrash(
  { channel, log, metrics }: Scene,
  { cause, message: error, stack: raw, suspect }: Fault,
  build: Build | undefined,
  player?: string,
): Crash {
  const stack = raw && (build?.mapStack(downToGame(raw)) ?? raw);
  const during = suspect && `${suspect.activity} ${suspect.name}`;
  const details = { cause, error, during, player, stack };
  const crash = { time: new Date().toISOString(), channel, ...details };
  log.error(details, 'The channel crashed');
  metrics.recordCrash(crash);
  return crash;
}

/** The frames below the game's last one only show how the server came to call it. */
function downToGame(stack: string): string {
  const lines = stack.split('\n');
  const last = lines.findLastIndex((line) => /^\s+at /.test(line) && line.includes(BUNDLE_NAME));
  return last < 0 ? stack : lines.slice(0, last + 1).join('\n');
}
