import { TICK } from './constants.js';
import type { Counts, Load } from './load/load.js';
import type { Observations } from './load/observer.js';
import type { Cluster, ClusterUsage } from './servers/cluster.js';
import type { Usage } from './servers/probe.js';
import type { ServerProcess } from './servers/server-process.js';
import { mean, median, percentile } from './statistics.js';
import type { Trial } from './workloads.js';

/** What a trial measured. A figure that it could not measure is NaN. */
export interface Figures {
  readonly players: number;
  readonly seconds: number;
  /** Microseconds per player-second: the whole process, and its main thread. */
  readonly cpu: number;
  readonly mainThreadCpu: number;
  /** The same for the other threads, added up by the name that the system has for them. */
  readonly otherThreadsCpu: Readonly<Record<string, number>>;
  /** The same for what stands behind a node that relays: the channels' node, and Redis. */
  readonly ownerCpu: number;
  readonly redisCpu: number;
  /** Received per player-second. */
  readonly bytes: number;
  readonly rssMb: number;
  readonly snapshotsPerSecond: number;
  /** Over all players: one tick that a thousand players miss counts a thousand times. */
  readonly missedTicks: number;
  readonly latencyP50: number;
  readonly latencyP99: number;
  readonly inView: number;
  /** The share of a core that the load took, and the updates per player-second that it sent. */
  readonly loadCpu: number;
  readonly updatesPerSecond: number;
}

/** The server that the players connect to, and the rest of its cluster if it has one. */
export interface Rig {
  readonly server: ServerProcess;
  readonly cluster: Cluster | undefined;
}

interface Reading extends Usage, ClusterUsage, Counts {
  readonly at: number;
  readonly loadCpu: number;
  readonly threads: ReadonlyMap<string, number>;
}

const NO_CLUSTER: ClusterUsage = { ownerCpu: Number.NaN, redisCpu: Number.NaN };
const MAX_LOAD_CPU = 0.9;
const MIN_SHARE_SENT = 0.98;

export async function takeReading({ server, cluster }: Rig, load: Load): Promise<Reading> {
  const [own, others] = await Promise.all([server.ask({ type: 'usage' }), cluster?.usage()]);
  const usage = { ...own, ...(others ?? NO_CLUSTER) };
  const { user, system } = process.cpuUsage();
  const at = performance.now();
  return { ...usage, ...load.counts(), at, loadCpu: user + system, threads: server.threads() };
}

export function figuresBetween(
  before: Reading,
  after: Reading,
  { players }: Trial,
  { latencies, viewSizes }: Observations,
): Figures {
  const seconds = (after.at - before.at) / 1000;
  const rate = (key: keyof Counts | keyof ClusterUsage | 'cpu'): number =>
    (after[key] - before[key]) / seconds / players;
  const byName: Record<string, number> = {};
  for (const [thread, time] of after.threads) {
    const name = thread.replace(/#\d+$/, '');
    const spent = time - (before.threads.get(thread) ?? 0);
    byName[name] = (byName[name] ?? 0) + spent / seconds / players;
  }
  const { main = Number.NaN, ...otherThreadsCpu } = byName;
  return {
    players,
    seconds,
    cpu: rate('cpu'),
    mainThreadCpu: main,
    otherThreadsCpu,
    ownerCpu: rate('ownerCpu'),
    redisCpu: rate('redisCpu'),
    bytes: rate('bytes'),
    rssMb: after.rss / 2 ** 20,
    snapshotsPerSecond: snapshotRate(before, after, players),
    missedTicks: after.missedTicks - before.missedTicks,
    latencyP50: percentile(latencies, 50),
    latencyP99: percentile(latencies, 99),
    inView: mean(viewSizes),
    loadCpu: (after.loadCpu - before.loadCpu) / 1e6 / seconds,
    updatesPerSecond: rate('updates'),
  };
}

/**
 * From arrival to arrival: where the window's edges fall within a tick would otherwise add or take
 * a whole snapshot. A silence of more than a tick at the end counts as time.
 */
function snapshotRate(before: Reading, after: Reading, players: number): number {
  const end = Math.max(after.lastSnapshotAt, after.at - TICK);
  return (1000 * (after.snapshots - before.snapshots)) / players / (end - before.lastSnapshotAt);
}

/** Why these figures say more about the load than about the server, if they do. */
export function loadProblem(
  { loadCpu, updatesPerSecond }: Figures,
  { rate }: Trial,
): string | undefined {
  if (loadCpu <= MAX_LOAD_CPU && updatesPerSecond >= MIN_SHARE_SENT * rate) return undefined;
  const sent = `${updatesPerSecond.toFixed(2)} of ${rate} updates a second`;
  return `the load could not keep up: it sent ${sent}, on ${Math.round(100 * loadCpu)}% of a core`;
}

/** The median of each figure by itself. */
export function medianFigures(rounds: readonly Figures[]): Figures {
  const threads = medians(rounds.map((round) => round.otherThreadsCpu));
  return {
    ...medians(rounds.map(({ otherThreadsCpu: _, ...rest }) => rest)),
    otherThreadsCpu: threads,
  };
}

function medians<K extends string>(records: readonly Record<K, number>[]): Record<K, number> {
  const keys = new Set(records.flatMap((record) => Object.keys(record) as K[]));
  const entries = [...keys].map((key) => [key, median(records.map((record) => record[key] ?? 0))]);
  return Object.fromEntries(entries);
}
