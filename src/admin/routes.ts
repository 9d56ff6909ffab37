import type { HttpBindings } from '@hono/node-server';
import { type Context, Hono } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { Failure, isFailure, toError } from '../actor/index.js';
import { PATIENCE } from '../keeper/messages.js';
import { servePage } from '../serve-page.js';
import { readFields } from './body.js';
import type { AdminContext } from './context.js';
import { requireToken } from './guard.js';
import { listPlayers } from './players.js';
import { scrape } from './scrape.js';
import { readStatus } from './status.js';
import { viewTree } from './tree.js';

type Env = { Bindings: HttpBindings };

const STATUS_OF: Readonly<Record<string, ContentfulStatusCode>> = {
  bad_request: 400,
  unauthorized: 401,
  not_found: 404,
  channel_not_found: 404,
  player_not_found: 404,
  channel_exists: 409,
  server_full: 409,
  too_large: 413,
  game_load_failed: 422,
};

/** The admin API. docs/operations.md lists its routes. */
export function adminRoutes(context: AdminContext, token: string): Hono<Env> {
  const { lobby, directory, storage, metrics, log } = context;
  const app = new Hono<Env>();
  const consolePage = servePage('console', 'Tickwarden');

  /** Does what an operator asked, and logs it with its outcome. */
  async function act(
    c: Context<Env>,
    action: string,
    details: object,
    work: () => Promise<unknown>,
  ) {
    const entry = { action, ...details, from: c.env.incoming.socket.remoteAddress };
    try {
      const result = await work();
      log.info(entry, 'Admin action');
      return c.json(result ?? { ok: true });
    } catch (error) {
      log.warn({ ...entry, cause: toError(error).message }, 'Admin action failed');
      throw error;
    }
  }

  app.use((c, next) => {
    c.header('Cache-Control', 'no-store');
    c.header('X-Content-Type-Options', 'nosniff');
    return next();
  });

  app.get('/healthz', (c) => c.json({ ok: true }));
  app.get('/readyz', async (c) => {
    const { ready, problems } = await readStatus(context);
    return c.json({ ready, problems }, ready ? 200 : 503);
  });

  app.use(requireToken(token, consolePage));

  app.get('/', () => consolePage());
  app.get('/metrics', async (c) =>
    c.body(await scrape(context), 200, { 'Content-Type': metrics.registry.contentType }),
  );
  app.get('/api/status', async (c) => c.json(await readStatus(context)));
  app.get('/api/tree', (c) => c.json(viewTree(context.tree())));
  app.get('/api/crashes', async (c) => c.json(await directory.crashes()));
  app.get('/api/channels', async (c) => c.json(await lobby.call({ type: 'channels' }, PATIENCE)));
  app.get('/api/players', async (c) => c.json(await listPlayers(context, c.req.query())));

  app.post('/api/channels/:channel/restart', (c) => {
    const { channel } = c.req.param();
    const restart = () => directory.keeper(channel).call({ type: 'restart' }, PATIENCE);
    return act(c, 'restart', { channel }, restart);
  });
  app.post('/api/channels/:channel/create', (c) => {
    const { channel } = c.req.param();
    const create = () => lobby.call({ type: 'create_channel', channel }, PATIENCE);
    return act(c, 'create', { channel }, create);
  });
  app.post('/api/channels/:channel/stop', (c) => {
    const { channel } = c.req.param();
    const stop = () => lobby.call({ type: 'stop_channel', channel }, PATIENCE);
    return act(c, 'stop', { channel }, stop);
  });

  // A name can be any text, `..` included, so it travels in the body and not in the path.
  app.post('/api/players/kick', async (c) => {
    const field = await readFields(c.env.incoming);
    const name = field('name');
    const message = field('message', '') || undefined;
    return act(c, 'kick', { player: name, message }, async () => {
      const kicked = await lobby.call({ type: 'kick', name, message }, PATIENCE);
      if (!kicked) fail('player_not_found', `Nobody named ${name} is playing`);
    });
  });
  for (const action of ['ban', 'unban']) {
    app.post(`/api/players/${action}`, async (c) => {
      const field = await readFields(c.env.incoming);
      const name = field('name');
      return act(c, action, { player: name }, async () => {
        const id = await storage.call({ type: 'set_banned', name, banned: action === 'ban' });
        if (id === undefined) fail('player_not_found', `There is no user named ${name}`);
        await lobby.call({ type: 'enforce_revocations' }, PATIENCE);
      });
    });
  }
  // `tickwarden user` writes to the database itself, and then says here what it has done.
  app.post('/api/revocations', async (c) => {
    const field = await readFields(c.env.incoming);
    const details = { command: field('command', ''), player: field('name', '') };
    return act(c, 'revoke', details, () => lobby.call({ type: 'enforce_revocations' }, PATIENCE));
  });
  app.post('/api/notice', async (c) => {
    const field = await readFields(c.env.incoming);
    const text = field('text');
    if (!text.trim()) fail('bad_request', 'A notice needs some text');
    return act(c, 'notice', { text }, async () => lobby.cast({ type: 'notice', text }));
  });

  app.notFound(() => fail('not_found', 'There is no such route'));
  app.onError((error, c) => {
    if (isFailure(error)) {
      return c.json({ error: error.code, message: error.message }, STATUS_OF[error.code] ?? 503);
    }
    log.error({ err: error }, 'An admin request failed');
    return c.json({ error: 'server_error', message: error.message }, 500);
  });
  return app;
}

function fail(code: string, message: string): never {
  throw new Failure(code, message);
}
