import { type Encoding, PROTOCOL_VERSION } from '../protocol/envelope.js';
import { isRecord, parseJson } from '../protocol/json.js';
import { Refusal } from '../refusal.js';

// The arguments of the built-in requests. Each function throws a `Refusal` for a bad one.

export function readCredentials(arg: string | null): { name: string; password: string } {
  const { user_name: name, password } = readObject(arg);
  if (typeof name === 'string' && typeof password === 'string') return { name, password };
  throw new Refusal('bad_request', 'arg must be {"user_name":"…","password":"…"}');
}

export function readHello(arg: string | null): Encoding {
  const { version, encoding = 'json' } = readObject(arg);
  if (version !== PROTOCOL_VERSION) {
    throw new Refusal('unsupported_version', `This server speaks version ${PROTOCOL_VERSION}`);
  }
  if (encoding === 'json' || encoding === 'binary') return encoding;
  throw new Refusal('bad_request', 'encoding must be "json" or "binary"');
}

export function readResume(arg: string | null): { token: string; lastEvent: number } {
  const { token, last_event: lastEvent = 0 } = readObject(arg);
  if (typeof token === 'string' && token.length <= 128 && Number.isSafeInteger(lastEvent)) {
    return { token, lastEvent: lastEvent as number };
  }
  throw new Refusal('bad_request', 'arg must be {"token":"…","last_event":0}');
}

function readObject(arg: string | null): Record<string, unknown> {
  const value = parseJson(arg ?? '');
  if (isRecord(value)) return value;
  throw new Refusal('bad_request', 'arg must be a string that holds a JSON object');
}
