import type { ClientKind } from './clients/join.js';
import { ROOM_SIZE, TICK } from './constants.js';
import { CHEAP_HASH } from './servers/accounts.js';
import type { Program, Settings } from './servers/server-process.js';

export const WORKLOADS = ['rooms', 'classic', 'crowd', 'storm', 'threads', 'relay'] as const;
export const SERVERS = ['tickwarden', 'floor', 'colyseus'] as const satisfies Program[];
export type Workload = (typeof WORKLOADS)[number];

export type TrialName =
  | `rooms-${'tickwarden' | 'floor' | 'colyseus-float32' | 'colyseus-quantized'}`
  | `crowd-${'small' | 'large'}`
  | 'classic'
  | 'storm'
  | 'threads'
  | 'relay';

/** One server under one load. */
export interface Trial {
  readonly name: TrialName;
  /** The workloads whose figures need it. */
  readonly neededBy: readonly Workload[];
  readonly program: Program;
  readonly settings: Settings;
  readonly client: ClientKind;
  readonly players: number;
  /** Updates a second, from each. */
  readonly rate: number;
  /** Metres: the square that the circles' centres are spread over. */
  readonly worldSide: number;
  readonly viewRadius: number;
  readonly observersPerChannel: number;
  /** Its share of `--warmup`. Each thread compiles its own code, so fewer threads need less. */
  readonly warmupShare: number;
  /** With logins, the measurement lasts for as long as they do. */
  readonly logins: number;
  /** Whether the server is a cluster's node, all of whose players are in another node's channels. */
  readonly relays?: boolean;
}

const VIEW_RADIUS = 50;
/** A view is a square of three radii a side. Those at the world's edge see less of it. */
const CROWD_PER_SQUARE_METRE = 55 / (3 * VIEW_RADIUS) ** 2;

export function planTrials(scale: number): Trial[] {
  const scaled = (count: number): number => Math.max(2, Math.round(count * scale));
  const channels = Math.max(1, Math.round(20 * scale));
  const layout = { CHANNEL_COUNT: channels, CHANNEL_CAPACITY: ROOM_SIZE };
  const rooms: Trial = {
    name: 'rooms-tickwarden',
    neededBy: ['rooms'],
    program: 'tickwarden',
    settings: { ...CHEAP_HASH, ...layout },
    client: 'binary',
    players: channels * ROOM_SIZE,
    rate: 1000 / TICK,
    worldSide: 100,
    viewRadius: Number.POSITIVE_INFINITY,
    observersPerChannel: 1,
    warmupShare: 1,
    logins: 0,
  };
  const colyseus = (fields: 'float32' | 'quantized'): Trial => ({
    ...rooms,
    name: `rooms-colyseus-${fields}`,
    program: 'colyseus',
    settings: { FIELDS: fields },
    client: 'colyseus',
  });
  const crowd = (size: 'small' | 'large', players: number): Trial => ({
    ...rooms,
    name: `crowd-${size}`,
    neededBy: ['crowd'],
    settings: { ...CHEAP_HASH, CHANNEL_CAPACITY: players, VIEW_RADIUS },
    players,
    worldSide: Math.sqrt(players / CROWD_PER_SQUARE_METRE),
    viewRadius: VIEW_RADIUS,
    observersPerChannel: 20,
    warmupShare: 0.5,
  });
  return [
    { ...rooms, neededBy: ['rooms', 'crowd', 'threads', 'relay'] },
    {
      ...rooms,
      name: 'rooms-floor',
      program: 'floor',
      client: 'floor',
      observersPerChannel: 0,
      warmupShare: 0.2,
    },
    colyseus('float32'),
    colyseus('quantized'),
    {
      ...rooms,
      name: 'classic',
      neededBy: ['classic'],
      settings: CHEAP_HASH,
      client: 'classic',
      players: scaled(200),
      rate: 60,
      warmupShare: 0.2,
    },
    crowd('small', scaled(200)),
    crowd('large', scaled(2000)),
    {
      ...rooms,
      name: 'storm',
      neededBy: ['storm'],
      settings: { ...layout, CHANNEL_COUNT: 2 * channels },
      warmupShare: 0.2,
      logins: rooms.players,
    },
    {
      ...rooms,
      name: 'threads',
      neededBy: ['threads'],
      settings: { ...rooms.settings, ACCEPTOR_THREADS: 1 },
    },
    { ...rooms, name: 'relay', neededBy: ['relay'], relays: true },
  ];
}
