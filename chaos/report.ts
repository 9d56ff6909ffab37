import type { Ledger } from './ledger.js';
import type { Gap } from './player.js';
import type { Vitals } from './server-main.js';

/** What the watchers saw of one injection. */
export interface Observation {
  /** In the channel that was aimed at, or else in every channel. */
  readonly target: readonly Gap[];
  readonly sameThread: readonly Gap[];
  readonly otherThreads: readonly Gap[];
}

export function printVitals(seconds: number, { rss, threads, descriptors, handles }: Vitals): void {
  const figures = [
    `RSS ${Math.round(rss / 2 ** 20)} MB`,
    `threads ${threads ?? 'unknown'}`,
    `descriptors ${descriptors ?? 'unknown'}`,
    `handles ${handles}`,
  ];
  console.log(`${seconds.toFixed(0).padStart(5)} s  ${figures.join(', ')}`);
}

export function printRecoveries(observations: ReadonlyMap<string, readonly Observation[]>): void {
  console.log(
    '\nThe longest gap between two snapshots (100 ms is none), and the most ticks missed',
  );
  printRow('', ['runs', 'median ms', 'worst ms', 'missed', 'same thread', 'elsewhere']);
  for (const [name, runs] of observations) {
    const times = runs.map(({ target }) => Math.round(Math.max(...target.map(({ ms }) => ms))));
    times.sort((a, b) => a - b);
    const missed = (where: keyof Observation): number | string => {
      const counts = runs.flatMap((run) => run[where].map(({ missedTicks }) => missedTicks));
      return counts.length > 0 ? Math.max(...counts) : '-';
    };
    const spread = [times[times.length >> 1] ?? '-', times.at(-1) ?? '-'];
    const misses = [missed('target'), missed('sameThread'), missed('otherThreads')];
    printRow(name, [runs.length, ...spread, ...misses]);
  }
}

export function printLedger({ replies, snapshots, totals }: Ledger): void {
  const codes = [...replies].map(([code, count]) => `${count} ${code}`);
  console.log(`\nChecked ${snapshots} snapshots, and these replies: ${codes.join(', ')}`);
  for (const [name, count] of Object.entries(totals)) printRow(name, [count]);
}

function printRow(name: string, cells: readonly (number | string)[]): void {
  console.log(name.padEnd(32) + cells.map((cell) => String(cell).padStart(12)).join(''));
}
