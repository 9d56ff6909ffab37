import type { ChannelInfo } from './api.js';

/** Five minutes, at a sample a second. */
const MAX_SAMPLES = 300;

export interface Sample {
  /** Unix time, in seconds. */
  readonly time: number;
  readonly tickTime: number;
  readonly players: number;
}

/** Each channel's samples, oldest first. */
export type History = ReadonlyMap<string, readonly Sample[]>;

/** Adds a sample for each of `channels`, and forgets the channels that are gone. */
export function extend(history: History, channels: readonly ChannelInfo[]): History {
  const time = Date.now() / 1000;
  return new Map(
    channels.map(({ id, tickTime, players }) => [
      id,
      [...(history.get(id) ?? []).slice(1 - MAX_SAMPLES), { time, tickTime, players }],
    ]),
  );
}
