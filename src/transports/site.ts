import type { RequestListener } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import type { Backend } from '../gateway/context.js';
import { servePage } from '../serve-page.js';
import { VERSION } from '../version.js';
import { inRounds } from './in-rounds.js';

/** /status asks every channel, so however many want it, it does so at most 20 times a second. */
const STATUS_PAUSE = 50;

/** What HTTP_PORT serves to anyone, besides WebSockets. */
export function publicSite({ config, lobby }: Backend): RequestListener {
  const app = new Hono();
  const askChannels = inRounds(() => lobby.call({ type: 'channels' }), STATUS_PAUSE);
  if (config.playground) {
    const playground = servePage('playground', 'Tickwarden playground');
    app.get('/', () => playground());
  }
  app.get('/status', async (c) => {
    const channels = await askChannels();
    const players = channels.reduce((sum, channel) => sum + channel.players, 0);
    return c.json({ players, version: VERSION }, 200, { 'Access-Control-Allow-Origin': '*' });
  });
  app.onError((_, c) => c.json({ error: 'server_busy' }, 503));
  return getRequestListener(app.fetch, { overrideGlobalObjects: false });
}
