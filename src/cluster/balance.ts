import type { View } from './register.js';

export interface Plan {
  /** Channels that nobody runs, and that this node should take. */
  readonly take: readonly string[];
  /** A channel that this node should hand over, because another node has two fewer. */
  readonly shed: string | undefined;
}

/** Every node works this out from the same view, so they agree without a word. */
export function plan(self: string, wanted: readonly string[], { nodes, leases }: View): Plan {
  const loads = nodes
    .filter(({ willing }) => willing)
    .map(({ id }) => ({ id, channels: wanted.filter((channel) => leases.get(channel) === id) }))
    .sort((a, b) => (a.id < b.id ? -1 : 1));
  const byLoad = () => loads.toSorted((a, b) => a.channels.length - b.channels.length);

  const orphans = wanted.filter((channel) => !leases.has(channel));
  for (const channel of orphans) byLoad()[0]?.channels.push(channel);
  const own = loads.find(({ id }) => id === self)?.channels ?? [];
  const [lightest, heaviest] = [byLoad().at(0), byLoad().at(-1)];
  const overloaded = heaviest?.id === self && own.length >= (lightest?.channels.length ?? 0) + 2;
  return {
    take: own.filter((channel) => !leases.has(channel)),
    shed: overloaded && orphans.length === 0 ? own.at(-1) : undefined,
  };
}
