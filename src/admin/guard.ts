import { createHash, timingSafeEqual } from 'node:crypto';
import type { MiddlewareHandler } from 'hono';
import { Failure } from '../actor/index.js';

/**
 * Lets through only requests that carry the token. A browser cannot send one as it navigates, so
 * its 401 for `/` has the console as its body: a page that holds no data, and asks for the token.
 */
export function requireToken(
  token: string,
  consolePage: (status: number) => Promise<Response>,
): MiddlewareHandler {
  const expected = digest(token);
  return async (c, next) => {
    const given = /^Bearer +(.+)$/i.exec(c.req.header('Authorization') ?? '')?.[1] ?? '';
    if (timingSafeEqual(digest(given), expected)) return next();
    if (c.req.method === 'GET' && c.req.path === '/' && c.req.header('Accept')?.includes('html')) {
      const page = await consolePage(401);
      page.headers.set('WWW-Authenticate', 'Bearer');
      return page;
    }
    c.header('WWW-Authenticate', 'Bearer');
    throw new Failure('unauthorized', 'Send the admin token as "Authorization: Bearer TOKEN"');
  };
}

/** Equal lengths, for a comparison in constant time. */
function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
