const KIB = 1024;

/** What one client may send. docs/protocol.md lists these, with what happens past each. */
export const LIMITS = {
  frameBytes: 256 * KIB,
  jsonDepth: 32,
  refLength: 64,
  entitiesPerPlayer: 128,
  /** In characters, as `entitySize` counts them. */
  entitySize: 16 * KIB,
  /** All of one player's entities together. */
  playerEntitySize: 256 * KIB,
} as const;

/** A `hello` connection that is silent for this many milliseconds is dead. */
export const HEARTBEAT_TIMEOUT = 30_000;
