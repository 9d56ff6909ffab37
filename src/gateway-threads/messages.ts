import type { Socket } from 'node:net';
import type { Config } from '../config.js';
import type { SwitchboardMessage } from '../gateway/switchboard.js';
import type { Parcel } from '../remote/parcel.js';
import type { Protocols } from '../transports/protocols.js';

/** To a gateway thread. */
export type GatewayThreadMessage =
  SwitchboardMessage | { type: 'socket'; protocol: keyof Protocols; socket: Socket };

/** From a gateway thread. */
export type GatewayThreadReport = Parcel | { type: 'log'; line: string };

export interface GatewayThreadData {
  readonly id: string;
  readonly config: Config;
  readonly logLevel: string;
  readonly clock: SharedArrayBuffer;
  readonly admission: { readonly buffer: SharedArrayBuffer; readonly row: number };
}
