import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ByteReader, ByteWriter, MalformedError } from '#src/protocol/bytes';
import { LENGTH_BYTES, textFrame } from '#src/protocol/frames';
import { parseUpdate, updateFrame } from '#src/protocol/update';
import { SnapshotReader } from './reader.js';

const doc = (name: string) => readFileSync(new URL(`../../docs/${name}`, import.meta.url), 'utf8');
const vectors = JSON.parse(doc('binary-vectors.json'), (_, value) => value ?? undefined);
const fromHex = (hex: string) => Buffer.from(hex, 'hex');
const toHex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');

test.each([
  ['varint', vectors.varints],
  ['signed', vectors.signed],
])('each %s is written and read as its vector says', (kind, cases) => {
  for (const { value, hex } of cases) {
    const out = new ByteWriter();
    out[kind](value);
    expect(toHex(out.take())).toBe(hex);
    expect(new ByteReader(fromHex(hex))[kind]()).toBe(value);
  }
});

test('JSON is framed as its vector says', () => {
  for (const { json, hex } of vectors.texts) expect(toHex(textFrame(json, 'binary'))).toBe(hex);
});

test.each(vectors.updates)('an update is written and read: $name', ({ entities, hex, decoded }) => {
  expect(toHex(updateFrame(entities, 'binary'))).toBe(hex);
  expect(parseUpdate(fromHex(hex).subarray(LENGTH_BYTES))).toEqual(decoded);
});

test.each(vectors.snapshots)('snapshots are read: $name', ({ frames }) => {
  const reader = new SnapshotReader();
  for (const { hex, time_stamp, entities } of frames) {
    reader.read(fromHex(hex));
    expect(reader.timeStamp).toBe(time_stamp);
    expect(reader.entities).toEqual(entities);
  }
});

test('the malformed vectors are refused', () => {
  const { varints, snapshots, updates } = vectors.malformed;
  for (const hex of varints) {
    expect(() => new ByteReader(fromHex(hex)).varint(), hex).toThrow(MalformedError);
  }
  for (const { name, after, hex } of snapshots) {
    const reader = new SnapshotReader();
    reader.read(fromHex(after));
    expect(() => reader.read(fromHex(hex)), name).toThrow(MalformedError);
  }
  for (const { name, hex } of updates) {
    expect(parseUpdate(fromHex(hex).subarray(LENGTH_BYTES)), name).toBe('bad_request');
  }
});

test('the frames that the page works out are among the vectors', () => {
  const worked = Array.from(doc('binary.md').matchAll(/```hex\n(.*?)```/gs), ([, block]) =>
    block.replace(/ {3}.*|\s/g, ''),
  );
  const example = vectors.snapshots[0].frames.slice(0, 3);
  expect(worked).toEqual([vectors.updates[1], ...example].map(({ hex }) => hex));
});
