import { type IncomingMessage, type RequestOptions, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { findToken, tokenFile } from '../admin/token.js';
import { loadConfig } from '../config.js';
import { isRecord, parseJson } from '../protocol/json.js';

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
  if (config.adminPort === 0) {
    throw new Error('ADMIN_PORT is 0: set it to the port that the server printed as it started');
  }
  const origin = `http://${hostForUrl(config.adminHost)}:${config.adminPort}`;
  const token = await findToken(config);
  const signal = AbortSignal.timeout(timeout);
  const headers = { Authorization: `Bearer ${token ?? ''}` };
  const { status, answer } = await exchange(origin + path, { method, headers, signal }, body).catch(
    () => {
      const problem = signal.aborted
        ? `The server at ${origin} did not answer in ${timeout / 1000} s: see its log`
        : `No server answers at ${origin}: start one, or set ADMIN_HOST and ADMIN_PORT`;
      throw new Error(problem);
    },
  );
  if (status === 401) {
    const source = config.adminToken ? 'ADMIN_TOKEN' : tokenFile(config);
    const problem = token ? `The token in ${source} is not the server's` : `${source} is missing`;
    throw new Error(`${problem}: set ADMIN_TOKEN, or run this where the server runs`);
  }
  if (status < 300 && answer) return answer as T;
  if (isRecord(answer) && typeof answer.message === 'string') throw new Error(answer.message);
  throw new Error(`${origin} is not Tickwarden's admin port: check ADMIN_PORT`);
}

/** Not `fetch`, which refuses the ports that browsers block, such as 6000 and 10080. */
async function exchange(
  url: string,
  options: RequestOptions,
  body: object | undefined,
): Promise<{ status: number; answer: unknown }> {
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    request(url, { ...options, agent: false }, resolve)
      .on('error', reject)
      .end(body && JSON.stringify(body));
  });
  return { status: response.statusCode ?? 0, answer: parseJson(await text(response)) };
}
