import type { AdminContext } from './context.js';

/** Brings the gauges up to date, and returns all metrics as Prometheus text. */
export async function scrape(context: AdminContext): Promise<string> {
  const { metrics, config, lobby, storage } = context;
  const [channels] = await Promise.all([
    lobby.call({ type: 'channels' }),
    context.collectTraffic(),
  ]);
  const { players, guests, entities, mailbox, saveLag, channelUp } = metrics;
  for (const gauge of [players, guests, entities, mailbox, saveLag, channelUp]) gauge.reset();
  for (const info of channels.filter(({ node }) => node === config.nodeName)) {
    const labels = { channel: info.id };
    players.set(labels, info.players);
    guests.set(labels, info.guests);
    entities.set(labels, info.entities);
    mailbox.set(labels, info.mailbox);
    saveLag.set(labels, info.saveLag / 1000);
    channelUp.set(labels, info.status === 'running' ? 1 : 0);
  }
  metrics.connections.set(context.connections());
  metrics.databaseUp.set(storage.up ? 1 : 0);
  return metrics.registry.metrics();
}
