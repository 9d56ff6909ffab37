// The server's process. It is an ordinary server, whose parent can also have its actors killed.
import { existsSync, readdirSync } from 'node:fs';
import { type Child, Supervisor } from '#src/actor/index';
import { TickwardenServer } from '#src/create-server';
import { migrate } from '#src/storage/migrate';

export type Order =
  /** By its path in the supervision tree. */
  { type: 'kill'; path: readonly string[] } | { type: 'vitals' };

export interface Vitals {
  readonly rss: number;
  /** These two are known only on Linux. */
  readonly threads: number | undefined;
  readonly descriptors: number | undefined;
  /** What keeps the main thread's event loop alive: sockets, timers and ports. */
  readonly handles: number;
}

function vitals(): Vitals {
  const count = (path: string) => (existsSync(path) ? readdirSync(path).length : undefined);
  return {
    rss: process.memoryUsage.rss(),
    threads: count('/proc/self/task'),
    descriptors: count('/proc/self/fd'),
    handles: process.getActiveResourcesInfo().length,
  };
}

function find(from: Child | undefined, [id, ...rest]: readonly string[]): Child | undefined {
  if (id === undefined) return from;
  return from instanceof Supervisor ? find(from.child(id), rest) : undefined;
}

const server = new TickwardenServer({ ...JSON.parse(process.argv[2] ?? '{}'), environment: false });
process.on('message', (order: Order) => {
  if (order.type === 'vitals') process.send?.(vitals());
  else find(server.running?.root, order.path)?.kill(new Error('Killed on purpose'));
});
process.on('disconnect', () => void server.stop());
await migrate(server.config);
await server.start();
process.send?.(server.ports);
