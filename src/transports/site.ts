import type { RequestListener } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import type { Backend } from '../gateway/context.js';
import { VERSION } from '../version.js';

/** What HTTP_PORT serves to anyone, besides WebSockets. */
export function publicSite({ lobby }: Backend): RequestListener {
  const app = new Hono();
  app.get('/status', async (c) => {
    const channels = await lobby.call({ type: 'channels' });
    const players = channels.reduce((sum, channel) => sum + channel.players, 0);
    return c.json({ players, version: VERSION }, 200, { 'Access-Control-Allow-Origin': '*' });
  });
  app.onError((_, c) => c.json({ error: 'server_busy' }, 503));
  return getRequestListener(app.fetch, { overrideGlobalObjects: false });
}
