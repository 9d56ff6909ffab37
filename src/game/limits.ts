const KIB = 1024;

/** What one channel's game may hold and do. docs/game-api.md lists these. */
export const GAME_LIMITS = {
  stateBytes: 1024 * KIB,
  playerDataBytes: 256 * KIB,
  /** A reply, an event, or a task's input or value. */
  payloadBytes: 256 * KIB,
  /** A reply or an event. Room for all of the state, and within what the Unity client parses. */
  payloadDepth: 100,
  serverEntities: 10_000,
  /** All server-owned entities together, as `entitySize` counts them. */
  serverEntitySize: 2048 * KIB,
  outputsPerTick: 100_000,
  runningTasks: 1024,
  /** The inputs of all running tasks together, which are part of every save. */
  taskInputCharacters: 1024 * KIB,
  /** Messages that one player may have waiting for its cooldown. */
  waitingActions: 16,
  /** All that one player may have waiting, those without a cooldown included. */
  waitingMessages: 512,
  waitingCharacters: 512 * KIB,
  logLinesPerSecond: 1000,
} as const;
