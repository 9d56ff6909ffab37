import {
  distance,
  flag,
  host,
  integer,
  type Kind,
  label,
  milliseconds,
  mysqlUrl,
  networks,
  oneOf,
  path,
  port,
  redisUrl,
  token,
} from './kinds.js';

export interface Setting {
  readonly kind: Kind<unknown>;
  /** As a user would write it. A setting without a default is optional. */
  readonly default?: string;
  /** UElixir's name for it. */
  readonly alias?: string;
}

const HOUR = 3_600_000;

/** Every setting. An entry `fooBar` is read from `FOO_BAR` and appears as `Config.fooBar`. */
export const SETTINGS = {
  host: { kind: host, default: '127.0.0.1' },
  port: { kind: port, default: '4000', alias: 'port' },
  httpPort: { kind: port, default: '4001' },
  playground: { kind: flag, default: 'true' },
  uninetworkingPort: { kind: port },
  unityTransportPort: { kind: port },
  adminHost: { kind: host, default: '127.0.0.1' },
  adminPort: { kind: port, default: '4002' },
  adminToken: { kind: token },
  tlsCert: { kind: path },
  tlsKey: { kind: path },
  trustedProxies: { kind: networks },
  dataDir: { kind: path, default: './data' },
  databaseUrl: { kind: mysqlUrl },
  timeStep: { kind: milliseconds(1, 60_000), default: '100', alias: 'time_step' },
  channelCount: { kind: integer(0, 10_000), default: '1', alias: 'channel_count' },
  channelCapacity: { kind: integer(1, 1_000_000), default: '1000' },
  channelThreads: { kind: integer(1, 1024), default: '8' },
  game: { kind: path },
  viewRadius: { kind: distance, default: '0' },
  hangTimeout: { kind: milliseconds(10, HOUR), default: '1000' },
  channelMemoryMb: { kind: integer(16, 65_536), default: '256' },
  allowSignup: { kind: flag, default: 'true' },
  maxConnections: { kind: integer(1, 1_000_000), default: '10000' },
  maxConnectionsPerIp: { kind: integer(0, 1_000_000), default: '64' },
  authAttemptsPerMinute: { kind: integer(0, 1_000_000), default: '60' },
  argon2MemoryKib: { kind: integer(8, 4_194_304), default: '19456' },
  resumeGrace: { kind: milliseconds(0, HOUR), default: '30000' },
  acceptorThreads: { kind: integer(0, 64), default: '0' },
  redisUrl: { kind: redisUrl },
  redisPrefix: { kind: label, default: 'tickwarden:' },
  nodeName: { kind: label },
  logLevel: {
    kind: oneOf('trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'),
    default: 'info',
  },
} satisfies Record<string, Setting>;

type Table = typeof SETTINGS;
type Defaulted = {
  [K in keyof Table]: Table[K] extends { default: string } ? K : never;
}[keyof Table];
type ValueOf<K extends keyof Table> = Table[K]['kind'] extends Kind<infer T> ? T : never;

export type Values = { readonly [K in Defaulted]: ValueOf<K> } & {
  readonly [K in Exclude<keyof Table, Defaulted>]?: ValueOf<K>;
};

export function variableName(key: string): string {
  return key.replace(/[A-Z]/g, '_$&').toUpperCase();
}
