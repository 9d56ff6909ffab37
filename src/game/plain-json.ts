import { isRecord } from '../protocol/json.js';

const MAX_DEPTH = 64;

export class NotPlainJsonError extends Error {
  override readonly name = 'NotPlainJsonError';
}

/** Like `JSON.stringify`, but whatever would not come back as it is, is an error with a path. */
export function toPlainJson(value: unknown, path: string, maxBytes: number): string {
  const flaw = findFlaw(value, 0);
  if (flaw) throw new NotPlainJsonError(`${path}${flaw}, which is not plain JSON`);
  const json = JSON.stringify(value);
  const bytes = Buffer.byteLength(json);
  if (bytes <= maxBytes) return json;
  const largest = path + largestPart(value, bytes / 2);
  throw new NotPlainJsonError(
    `${path} is ${bytes} bytes of JSON and may be ${maxBytes}; most of it is in ${largest}`,
  );
}

/** The rest of the path to the first bad value, and what is wrong there. */
function findFlaw(value: unknown, depth: number): string | undefined {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return undefined;
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : ` is ${value}`;
  if (value === undefined) return ' is undefined';
  if (typeof value !== 'object') return ` is a ${typeof value}`;
  if (depth === MAX_DEPTH) return ` is circular, or more than ${MAX_DEPTH} levels deep`;
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) {
      const flaw = findFlaw(value[i], depth + 1);
      if (flaw) return `[${i}]${flaw}`;
    }
    return undefined;
  }
  const prototype = Object.getPrototypeOf(value);
  if (prototype && prototype !== Object.prototype) return ` is a ${prototype.constructor?.name}`;
  for (const key in value) {
    const flaw = findFlaw((value as Record<string, unknown>)[key], depth + 1);
    if (flaw) return `.${key}${flaw}`;
  }
  return undefined;
}

function largestPart(value: unknown, atLeast: number): string {
  if (!isRecord(value)) return '';
  const found = Object.entries(value).find(([, part]) => JSON.stringify(part).length >= atLeast);
  return found ? `.${found[0]}${largestPart(found[1], atLeast)}` : '';
}
