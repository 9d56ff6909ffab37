import type { Fault } from '../channel/messages.js';
import type { Build } from '../game/build.js';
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
  const stack = raw && (build?.mapStack(raw) ?? raw);
  const during = suspect && `${suspect.activity} ${suspect.name}`;
  const details = { cause, error, during, player, stack };
  const crash = { time: new Date().toISOString(), channel, ...details };
  log.error(details, 'The channel crashed');
  metrics.recordCrash(crash);
  return crash;
}
