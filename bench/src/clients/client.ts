import type { Pose } from '../load/walker.js';
import type { Entity } from '../protocol.js';
import type { Arrivals } from './arrivals.js';

export type Sighting = Pick<Entity, 'id' | 'position' | 'rotation'>;
export type Watcher = (view: Iterable<Sighting>) => void;
export type Fail = (error: Error) => void;

/** One player's connection, to any of the servers. */
export interface Client {
  /** What the others know this player's entity by. */
  readonly id: string;
  readonly channel: string;
  /** Counted at the socket, so with WebSocket's framing and without TCP's. */
  readonly bytesRead: number;
  readonly snapshots: Arrivals;
  /** Gaps in the ticks of binary snapshots. Nothing else is read closely enough to tell. */
  readonly missedTicks: number;
  send(pose: Pose): void;
  /** Called once, before anyone moves. Without a watcher, snapshots are counted, not decoded. */
  begin(watcher: Watcher | undefined): void;
  close(): void;
}
