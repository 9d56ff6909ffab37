import { findToken, tokenFile } from '../admin/token.js';
import { loadConfig } from '../config.js';

const TIMEOUT = 90_000;

export function hostForUrl(host: string): string {
  const reachable = { '0.0.0.0': '127.0.0.1', '::': '::1' }[host] ?? host;
  return reachable.includes(':') ? `[${reachable}]` : reachable;
}

/** Calls the admin API of the server that these settings describe. Fails with one clear line. */
export async function admin<T>(
  method: 'GET' | 'POST',
  path: string,
  body?: object,
  timeout = TIMEOUT,
): Promise<T> {
  const config = loadConfig();
  const origin = `http://${hostForUrl(config.adminHost)}:${config.adminPort}`;
  const token = await findToken(config);
  const response = await fetch(origin + path, {
    method,
    headers: { Authorization: `Bearer ${token ?? ''}` },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(timeout),
  }).catch(() => {
    throw new Error(`No server answers at ${origin}: start one, or set ADMIN_HOST and ADMIN_PORT`);
  });
  if (response.status === 401) {
    const source = config.adminToken ? 'ADMIN_TOKEN' : tokenFile(config);
    const problem = token ? `The token in ${source} is not the server's` : `${source} is missing`;
    throw new Error(`${problem}: set ADMIN_TOKEN, or run this where the server runs`);
  }
  const answer = (await response.json().catch(() => undefined)) as { message?: string } | undefined;
  if (response.ok && answer) return answer as T;
  throw new Error(answer?.message ?? `${origin} is not Tickwarden's admin port: check ADMIN_PORT`);
}
