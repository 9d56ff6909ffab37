import { ByteReader, ByteWriter, fromUtf8, MalformedError } from './bytes.js';
import type { BadEntity, Entity } from './entity.js';
import { readEntity, writeEntity } from './entity-binary.js';
import { formatEntity, parseEntity } from './entity-json.js';
import { type Encoding, parseRequest, UPDATE } from './envelope.js';
import { beginFrame, endFrame, FRAME, textFrame } from './frames.js';
import { LIMITS } from './limits.js';

/** All of a client's entities, ready for the wire. */
export function updateFrame(entities: readonly Entity[], encoding: Encoding): Uint8Array {
  if (encoding === 'json') {
    const arg = entities.map(formatEntity).join('\n');
    return textFrame(JSON.stringify({ request: UPDATE, arg }), encoding);
  }
  const out = new ByteWriter();
  const start = beginFrame(out, FRAME.update);
  for (const entity of entities) writeEntity(out, entity);
  endFrame(out, start);
  return out.take();
}

export type ParsedUpdate = (Entity | BadEntity)[] | 'bad_request' | 'too_many_entities';

/** The sender's entities so far. An update mostly names the same ones, in the same order. */
type Current = readonly { readonly entity: Entity }[];

/** Reads an update as it was sent: a line of JSON, or a binary frame from its type on. */
export function parseUpdate(bytes: Uint8Array, current: Current = []): ParsedUpdate {
  return bytes[0] === FRAME.update
    ? parseBinary(new ByteReader(bytes, 1), current)
    : parseLine(bytes);
}

function parseLine(bytes: Uint8Array): ParsedUpdate {
  const { arg, wellFormed } = parseRequest(fromUtf8(bytes));
  if (!wellFormed || arg === null) return 'bad_request';
  const lines = arg.split('\n').filter((line) => line.trim() !== '');
  return lines.length > LIMITS.entitiesPerPlayer ? 'too_many_entities' : lines.map(parseEntity);
}

function parseBinary(bytes: ByteReader, current: Current): ParsedUpdate {
  const entities: Entity[] = [];
  try {
    while (!bytes.done) {
      if (entities.length === LIMITS.entitiesPerPlayer) return 'too_many_entities';
      entities.push(readEntity(bytes, current[entities.length]?.entity.id));
    }
    return entities;
  } catch (error) {
    if (error instanceof MalformedError) return 'bad_request';
    throw error;
  }
}
