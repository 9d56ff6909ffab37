import { TICK } from '../constants.js';
import type { Figures } from '../figures.js';
import type { TrialName, Workload } from '../workloads.js';

export type Results = ReadonlyMap<TrialName, Figures>;
export type Summary = ReturnType<typeof summarize>;

export interface Target {
  readonly workload: Workload;
  readonly name: string;
  readonly value: number;
  readonly bound: 'at most' | 'at least';
  readonly limit: number;
  readonly holds: boolean;
}

/** The figures that the targets are about. One whose trials did not run is NaN. */
export function summarize(results: Results) {
  type Key = Exclude<keyof Figures, 'otherThreadsCpu'>;
  const of = (trial: TrialName, key: Key): number => results.get(trial)?.[key] ?? Number.NaN;
  const rooms = (key: Key): number => of('rooms-tickwarden', key);
  const vsBetterColyseus = (key: Key): number =>
    rooms(key) / Math.min(of('rooms-colyseus-float32', key), of('rooms-colyseus-quantized', key));
  return {
    rooms: {
      cpuVsColyseus: vsBetterColyseus('cpu'),
      cpuVsFloor: rooms('cpu') / of('rooms-floor', 'cpu'),
      bytesVsColyseus: vsBetterColyseus('bytes'),
      rssVsColyseus: vsBetterColyseus('rssMb'),
      latencyP99: rooms('latencyP99'),
    },
    classic: { snapshotsPerSecond: of('classic', 'snapshotsPerSecond') },
    crowd: {
      cpuVsRooms: of('crowd-large', 'cpu') / rooms('cpu'),
      cpuVsSmall: of('crowd-large', 'cpu') / of('crowd-small', 'cpu'),
      inView: of('crowd-large', 'inView'),
    },
    storm: { missedTicks: of('storm', 'missedTicks'), seconds: of('storm', 'seconds') },
    threads: {
      mainThreadVsRooms: of('threads', 'mainThreadCpu') / rooms('mainThreadCpu'),
      cpuVsRooms: of('threads', 'cpu') / rooms('cpu'),
    },
    relay: {
      cpuVsRooms:
        (of('relay', 'cpu') + of('relay', 'ownerCpu') + of('relay', 'redisCpu')) / rooms('cpu'),
    },
  };
}

/** The targets that this run has a figure for. */
export function judge({ rooms, classic, crowd, storm, threads }: Summary): Target[] {
  const target = (
    workload: Workload,
    name: string,
    value: number,
    bound: Target['bound'],
    limit: number,
  ): Target => {
    const holds = bound === 'at most' ? value <= limit : value >= limit;
    return { workload, name, value, bound, limit, holds };
  };
  return [
    target('rooms', 'CPU / Colyseus', rooms.cpuVsColyseus, 'at most', 0.7),
    target('rooms', 'CPU / floor', rooms.cpuVsFloor, 'at most', 1.25),
    target('rooms', 'bytes / Colyseus', rooms.bytesVsColyseus, 'at most', 0.6),
    target('rooms', 'memory / Colyseus', rooms.rssVsColyseus, 'at most', 1),
    target('rooms', 'update to observer, p99 ms', rooms.latencyP99, 'at most', TICK + 30),
    target('classic', 'snapshots a second', classic.snapshotsPerSecond, 'at least', 9.9),
    target('crowd', 'CPU per player / rooms', crowd.cpuVsRooms, 'at most', 1.5),
    target('crowd', 'CPU per player, large / small', crowd.cpuVsSmall, 'at most', 1.1),
    target('storm', 'ticks missed by players already in', storm.missedTicks, 'at most', 0),
    target('threads', 'main thread CPU / rooms', threads.mainThreadVsRooms, 'at most', 1 / 3),
  ].filter(({ value }) => !Number.isNaN(value));
}
