import { readFile, stat, writeFile } from 'node:fs/promises';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { adminRoutes } from '#src/admin/routes';
import { findOrCreateToken } from '#src/admin/token';
import { ADMIN_TOKEN, scratchFolder, startServer } from '../support/server.js';

const OPEN = ['/healthz', '/readyz'];
const routes = adminRoutes({}, '').routes.filter(({ method }) => method !== 'ALL');

test('every route but the two probes, and any other path, gets 401 without the token', async () => {
  const { server, logs, admin } = await startServer();
  const origin = `http://127.0.0.1:${server.ports.admin}`;
  const wrong = ['', 'Bearer', `Bearer ${ADMIN_TOKEN}x`, `Basic ${ADMIN_TOKEN}`, ADMIN_TOKEN];
  const paths = [...routes, { method: 'GET', path: '/nowhere' }];
  expect(paths.length).toBeGreaterThan(15);
  for (const { method, path } of paths) {
    for (const Authorization of wrong) {
      const url = `${origin}${path.replace(':channel', '1')}?token=${ADMIN_TOKEN}`;
      const { status } = await fetch(url, { method, headers: { Authorization } });
      expect(status, `${method} ${path}`).toBe(OPEN.includes(path) ? 200 : 401);
    }
  }
  expect(logs.filter(({ action }) => action)).toEqual([]);
  expect((await admin('GET', '/nowhere')).status).toBe(404);
  expect((await admin('GET', '/api/players')).headers.get('Cache-Control')).toBe('no-store');

  const page = await fetch(origin, { headers: { Accept: 'text/html' } });
  expect(page.status).toBe(401);
  expect(page.headers.get('WWW-Authenticate')).toBe('Bearer');
  expect(page.headers.get('Content-Security-Policy')).toMatch(/^default-src 'none'; /);
  const html = await page.text();
  expect(html).toBe(await (await admin('GET', '/')).text());
  for (const secret of [ADMIN_TOKEN, server.config.nodeName]) expect(html).not.toContain(secret);
});

test('a POST needs no Content-Length, which `curl -X POST` does not send', async () => {
  const { server } = await startServer();
  const post = (path: string, rest: string) => {
    const socket = connect(server.ports.admin, '127.0.0.1');
    const headers = `Host: localhost\r\nConnection: close\r\nAuthorization: Bearer ${ADMIN_TOKEN}`;
    socket.write(`POST ${path} HTTP/1.1\r\n${headers}\r\n${rest}`);
    return text(socket);
  };
  const chunked = (body: string) =>
    `Transfer-Encoding: chunked\r\n\r\n${body.length.toString(16)}\r\n${body}\r\n0\r\n\r\n`;
  expect(await post('/api/channels/1/restart', '\r\n')).toMatch(/^HTTP.1.1 200/);
  expect(await post('/api/notice', chunked('{"text":"Hello"}'))).toMatch(/^HTTP.1.1 200/);
  expect(await post('/api/notice', chunked(' '.repeat(17_000)))).toMatch(/^HTTP.1.1 413/);
});

test('a generated token opens the API, is kept, and is not logged', async () => {
  const { server, logs } = await startServer({ adminToken: undefined });
  const token = (await readFile(join(server.config.dataDir, 'admin-token'), 'utf8')).trim();
  const headers = { Authorization: `Bearer ${token}` };
  const answer = await fetch(`http://127.0.0.1:${server.ports.admin}/api/status`, { headers });
  expect(answer.status).toBe(200);
  expect(await findOrCreateToken(server.config)).toBe(token);
  expect(JSON.stringify(logs)).not.toContain(token);
});

test.skipIf(process.platform === 'win32').each(['missing', 'empty'])(
  'only its owner can read a token file that was %s',
  async (was) => {
    const dataDir = await scratchFolder();
    const file = join(dataDir, 'admin-token');
    if (was === 'empty') await writeFile(file, '', { mode: 0o644 });
    expect(await findOrCreateToken({ dataDir })).toHaveLength(43);
    expect((await stat(file)).mode & 0o777).toBe(0o600);
  },
);

test('docs/operations.md lists every route', async () => {
  const page = await readFile('docs/operations.md', 'utf8');
  for (const { method, path } of routes) {
    expect(page).toContain(`\`${method} ${path.replace(':channel', 'ID')}\``);
  }
});
