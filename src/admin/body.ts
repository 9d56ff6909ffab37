import type { IncomingMessage } from 'node:http';
import { Failure } from '../actor/index.js';
import { isRecord, parseJson } from '../protocol/json.js';

const MAX_BODY_BYTES = 16 * 1024;

/** Gives a string of the body by its name. One without an `otherwise` is required. */
type Fields = (name: string, otherwise?: string) => string;

/**
 * Not Hono's `bodyLimit`: that throws on a request without Content-Length, unless Hono is allowed
 * to replace the process's global `Request`.
 */
export async function readFields(request: IncomingMessage): Promise<Fields> {
  let bytes = Buffer.alloc(0);
  // Destroying the request would take the refusal with it.
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > MAX_BODY_BYTES) throw new Failure('too_large', 'The body is too large');
  }
  const body = parseJson(new TextDecoder().decode(bytes));
  return (name, otherwise) => {
    const value = (isRecord(body) ? body[name] : undefined) ?? otherwise;
    if (typeof value === 'string') return value;
    throw new Failure('bad_request', `The body must be a JSON object with the string "${name}"`);
  };
}
