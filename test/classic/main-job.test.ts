import { describe, expect, it } from 'vitest';
import { createDatabase, dialects } from '../support/database.js';
import { startServer } from '../support/server.js';
import { entityLine, positions } from '../support/wire-client.js';

describe.each(dialects)('on %s', (dialect) => {
  it('two clients log in, see each other move, and play on through a restart', async () => {
    const { join, admin } = await startServer(await createDatabase(dialect));
    const alice = await join('alice');
    const bob = await join('bob', { transport: 'websocket' });
    const walker = await alice.spawn(1, 0, 1);
    const idler = await bob.spawn(5, 0, 5);
    alice.update(entityLine(walker, 2, 0, 1));
    await bob.sees((seen) => seen[walker]?.x === 2);
    const before = bob.snapshots.length;

    expect((await admin('POST', '/api/channels/1/restart')).status).toBe(200);
    alice.update(entityLine(walker, 3, 0, 1));

    expect(await bob.sees((seen) => seen[walker]?.x === 3)).toEqual({
      [walker]: { x: 3, y: 0, z: 1 },
      [idler]: { x: 5, y: 0, z: 5 },
    });
    for (const snapshot of bob.snapshots.slice(before)) {
      expect(Object.keys(positions(snapshot))).toEqual([walker, idler]);
    }
    const stamps = bob.snapshots.map(({ time_stamp }) => time_stamp);
    expect(stamps).toEqual([...new Set(stamps)].sort((a, b) => a - b));

    alice.close();
    expect(await bob.sees((seen) => !seen[walker])).toEqual({ [idler]: { x: 5, y: 0, z: 5 } });
  });
});
