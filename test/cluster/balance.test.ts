import fc from 'fast-check';
import { expect, it } from 'vitest';
import { plan } from '#src/cluster/balance';

/** The first node is willing. Each channel has an owner, or none. */
const clusters = fc
  .tuple(
    fc.array(fc.boolean(), { maxLength: 5 }),
    fc.array(fc.option(fc.nat(), { freq: 3 }), { maxLength: 30, size: 'max' }),
  )
  .map(([others, owners]) => {
    const nodes = [true, ...others].map((willing, index) => ({ id: `n${index}`, willing }));
    const leases = owners.flatMap((owner, channel) =>
      owner === null ? [] : [[`${channel}`, nodes[owner % nodes.length].id]],
    );
    return { nodes, leases, wanted: owners.map((_, channel) => `${channel}`) };
  });

it('gives each free channel to exactly one willing node, in whatever order Redis lists them', () => {
  fc.assert(
    fc.property(clusters, ({ nodes, wanted, ...cluster }) => {
      const leases = new Map(cluster.leases);
      const taken = nodes.flatMap(({ id, willing }, index) => {
        const listed = [...nodes.slice(index), ...nodes.slice(0, index)];
        const { take, shed } = plan(id, wanted, { nodes: listed, leases });
        if (!willing) expect([take, shed]).toEqual([[], undefined]);
        return take;
      });
      expect(taken.sort()).toEqual(wanted.filter((channel) => !leases.has(channel)).sort());
    }),
  );
});

it('comes to rest with the loads at most one apart, and moves no channel twice', () => {
  fc.assert(
    fc.property(clusters, ({ nodes, wanted, ...cluster }) => {
      const leases = new Map(cluster.leases);
      const moved = new Set();
      for (let busy = true; busy; ) {
        const plans = nodes.map(({ id }) => ({ id, ...plan(id, wanted, { nodes, leases }) }));
        busy = plans.some(({ take, shed }) => take.length > 0 || shed);
        for (const { id, take, shed } of plans) {
          for (const channel of take) leases.set(channel, id);
          if (!shed) continue;
          expect([leases.get(shed), moved.has(shed)]).toEqual([id, false]);
          moved.add(shed);
          leases.delete(shed);
        }
      }
      const loads = nodes
        .filter(({ willing }) => willing)
        .map(({ id }) => [...leases.values()].filter((owner) => owner === id).length);
      expect(leases.size).toBe(wanted.length);
      expect(Math.max(...loads) - Math.min(...loads)).toBeLessThanOrEqual(1);
    }),
  );
});
