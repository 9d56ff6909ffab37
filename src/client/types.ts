import type { Entity } from '../protocol/entity.js';

export interface ClientOptions {
  /** `binary` by default. `json` is larger, exact, and readable in a browser's network panel. */
  readonly encoding?: 'binary' | 'json';
  /** A server that has sent nothing for this many ms counts as gone. 20,000 by default. */
  readonly timeout?: number;
  /** For how many ms to try to get back. By default, as long as the server may keep the session. */
  readonly reconnectFor?: number;
  /** How many ticks `interpolated` stays behind the server. 2 by default. */
  readonly interpolationDelay?: number;
}

export type ConnectionState = 'connected' | 'reconnecting' | 'closed';

/** Why a connection ended. */
export interface Disconnection {
  readonly reason: string;
  /** False if coming back unasked would be wrong, as after a kick. */
  readonly retryable: boolean;
  readonly message?: string;
}

export interface User {
  readonly id: number;
  readonly name: string;
}

export interface ChannelListing {
  readonly id: string;
  readonly players: number;
  readonly capacity: number;
}

export interface CurrentChannel {
  readonly id: string;
  readonly status: 'running' | 'failed';
}

export interface ClientStats {
  /** That of the last snapshot, or 0. */
  readonly tick: number;
  /** The last round trip, in ms. */
  readonly ping: number;
  /** Over all of this client's connections, without the transport's own framing. */
  readonly bytesIn: number;
  readonly bytesOut: number;
}

/** What `client.on` listens to. The game's own events are typed in `client.subscribe`. */
export interface ClientEvents {
  /** `why` comes with `reconnecting` and `closed`. */
  state: [state: ConnectionState, why: Disconnection | undefined];
  /** The player is in another channel, or its channel has failed or recovered. */
  channel: [channel: CurrentChannel];
  entityAdded: [entity: Entity];
  entityChanged: [entity: Entity, before: Entity];
  entityRemoved: [entity: Entity];
  /** A snapshot has been applied, and its entity events have been emitted. */
  tick: [tick: number];
  /** The server has overruled one of the client's own entities, which now has this state. */
  corrected: [entity: Entity];
  updateRefused: [code: string, entityId: string | undefined];
  /** The game tried to move the player to another channel, and could not. */
  moveFailed: [code: string];
  /** Any of the game's events, after its subscribers have had it. For logs and tools. */
  event: [name: string, data: unknown];
  /** The client was away for so long that some of the game's events are lost. */
  eventsMissed: [];
  /** An operator's message to all players. */
  notice: [text: string];
  /** A listener threw, or a `send` was refused. With no listener, it goes to `console.error`. */
  error: [error: unknown];
}
