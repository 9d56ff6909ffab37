import type { Figures } from '../figures.js';
import type { Results, Target } from './summary.js';

const COLUMNS: [heading: string, read: (figures: Figures) => number, digits: number][] = [
  ['Players', (f) => f.players, 0],
  ['CPU', (f) => f.cpu, 0],
  ['Main', (f) => f.mainThreadCpu, 0],
  ['Owner', (f) => f.ownerCpu, 0],
  ['Redis', (f) => f.redisCpu, 0],
  ['Bytes', (f) => f.bytes, 0],
  ['RSS MB', (f) => f.rssMb, 0],
  ['Snaps/s', (f) => f.snapshotsPerSecond, 2],
  ['p50 ms', (f) => f.latencyP50, 0],
  ['p99 ms', (f) => f.latencyP99, 0],
  ['In view', (f) => f.inView, 1],
  ['Sent/s', (f) => f.updatesPerSecond, 2],
  ['Load %', (f) => 100 * f.loadCpu, 0],
];

export function figuresTable(results: Results): string {
  const columns = COLUMNS.filter(
    ([, read]) => ![...results.values()].map(read).every(Number.isNaN),
  );
  const rows = [...results].map(([name, figures]) => [
    name,
    ...columns.map(([, read, digits]) => format(read(figures), digits)),
  ]);
  const legend =
    'CPU, Main (its main thread) and any Owner and Redis are µs, and Bytes are received, per player-second.';
  return `${table(['Trial', ...columns.map(([heading]) => heading)], rows, 1)}\n\n${legend}`;
}

export function targetsTable(targets: readonly Target[]): string {
  const rows = targets.map(({ workload, name, value, bound, limit, holds }) => [
    workload,
    name,
    `${bound} ${Number(limit.toFixed(3))}`,
    String(Number(value.toFixed(3))),
    holds ? 'yes' : 'NO',
  ]);
  return table(['Workload', 'Figure', 'Target', 'Measured', 'Holds'], rows, 3);
}

/** One trial of one round, with its CPU by thread. */
export function progressLine({ cpu, mainThreadCpu, otherThreadsCpu }: Figures): string {
  const threads = Object.entries({ main: mainThreadCpu, ...otherThreadsCpu })
    .filter(([, time]) => time >= 0.5)
    .map(([name, time]) => `${name} ${format(time, 0)}`);
  return `${format(cpu, 0)} µs${threads.length > 0 ? ` (${threads.join(', ')})` : ''}`;
}

function format(value: number, digits: number): string {
  return Number.isNaN(value) ? '-' : value.toFixed(digits);
}

/** Markdown that lines up in a terminal too. Columns after the first `labels` align right. */
function table(headings: string[], rows: string[][], labels: number): string {
  const widths = headings.map((heading, column) =>
    Math.max(heading.length, ...rows.map((row) => row[column]?.length ?? 0)),
  );
  const line = (cells: string[]): string => {
    const padded = widths.map((width, column) =>
      (cells[column] ?? '')[column < labels ? 'padEnd' : 'padStart'](width),
    );
    return `| ${padded.join(' | ')} |`;
  };
  const rule = widths.map((width, column) => (column < labels ? '' : ':').padStart(width, '-'));
  return [headings, rule, ...rows].map(line).join('\n');
}
