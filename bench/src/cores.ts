import { spawnSync } from 'node:child_process';

export interface Cores {
  readonly server: number;
  readonly load: number;
}

/** Pins this process, which is the load, to one core, and picks another for the servers. */
export function claimCores(): Cores | undefined {
  const pid = String(process.pid);
  const env = { ...process.env, LC_ALL: 'C' };
  const { status, stdout } = spawnSync('taskset', ['-cp', pid], { encoding: 'utf8', env });
  if (status !== 0) return undefined;
  const allowed = stdout
    .slice(stdout.lastIndexOf(':') + 1)
    .split(',')
    .flatMap((range) => range.split('-').map(Number));
  const [server] = allowed;
  // Neighbours, and cores half the list apart, are often two threads of one physical core.
  const load = allowed.at(-1);
  if (server === undefined || load === undefined || server === load) return undefined;
  const pinned = spawnSync('taskset', ['-acp', String(load), pid]).status === 0;
  return pinned ? { server, load } : undefined;
}
