import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteReader, ByteWriter, MalformedError } from '#src/protocol/bytes';
import { entityProblem } from '#src/protocol/entity';
import { FRAME, FrameSplitter, LENGTH_BYTES } from '#src/protocol/frames';
import { applyRecords, writeChange, writePut } from '#src/protocol/records';
import { parseUpdate, updateFrame } from '#src/protocol/update';
import { anywhere, entityFields } from './histories.js';
import { assertClose, at, BLANK } from './table.js';

const entity = fc.tuple(fc.uuid(), entityFields(anywhere)).map(([id, rest]) => ({ id, ...rest }));
const entities = fc.array(entity, { maxLength: 3 });
const updateOf = (list) => updateFrame(list, 'binary').subarray(LENGTH_BYTES);

/** Noise, which seldom gets far, and valid bytes with a few of them changed or cut out. */
function damaged(valid) {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 127, 128, 129, 130, 255));
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.array(byte, { maxLength: 9 })), {
    maxLength: 3,
  });
  const edited = fc.tuple(valid, edits).map(([original, list]) => {
    const bytes = [...original];
    for (const [place, cut, added] of list) bytes.splice(place % (bytes.length + 1), cut, ...added);
    return Uint8Array.from(bytes);
  });
  return fc.oneof(fc.uint8Array({ size: 'medium' }), edited, edited);
}

test('an update is read as it was written, and is not rounded again when it is passed on', () => {
  const property = fc.property(entities, (sent) => {
    const read = parseUpdate(updateOf(sent));
    expect(read).toHaveLength(sent.length);
    for (const [i, each] of read.entries()) assertClose(each, sent[i]);
    expect(parseUpdate(updateOf(read))).toEqual(read);
  });
  fc.assert(property, { numRuns: 300 });
});

test('any bytes are an update whose entities can be passed on, or are refused', () => {
  const bodies = damaged(entities.map((list) => updateOf(list).subarray(1)));
  const property = fc.property(bodies, (body) => {
    const read = parseUpdate(Uint8Array.of(FRAME.update, ...body));
    if (read === 'bad_request') return;
    for (const each of read.filter((claim) => !entityProblem(claim))) {
      assertClose(parseUpdate(updateOf([each]))[0], each);
    }
  });
  fc.assert(property, { numRuns: 1500 });
});

test('any bytes are records, or are refused as malformed', () => {
  const records = fc.tuple(entity, entityFields(anywhere)).map(([before, other]) => {
    const out = new ByteWriter();
    const components = { ...other.components, ...before.components };
    writePut(out, 0, before);
    writeChange(out, 0, before, { ...before, components, position: other.position });
    return out.take();
  });
  const outcomes = new Set();
  const property = fc.property(damaged(records), (bytes) => {
    try {
      applyRecords(new ByteReader(bytes), new Map());
      outcomes.add('read');
    } catch (error) {
      outcomes.add(error.name);
    }
  });
  fc.assert(property, { numRuns: 1500 });
  expect(outcomes).toEqual(new Set(['read', 'MalformedError']));
});

test('a frame cannot make a reader copy the same entity over and over', () => {
  const table = new Map([[0, BLANK]]);
  const patch = [0, 130, 0];
  applyRecords(new ByteReader(Uint8Array.from(patch)), table);
  const twice = new ByteReader(Uint8Array.of(...patch, ...patch));
  expect(() => applyRecords(twice, table)).toThrow(MalformedError);
});

test('numbers that Unity could not read, and too many entities, are refused', () => {
  const id = '00112233-4455-6677-8899-aabbccddeeff';
  for (const x of [Number.NaN, Number.POSITIVE_INFINITY, -1e39]) {
    for (const part of [{ position: at(x) }, { rotation: { ...at(0), w: x } }]) {
      const [read] = parseUpdate(updateOf([{ ...BLANK, id, ...part }]));
      expect(entityProblem(read)).toBe('invalid_entity');
    }
  }
  expect(parseUpdate(updateOf(Array(128).fill({ ...BLANK, id })))).toHaveLength(128);
  expect(parseUpdate(updateOf(Array(129).fill({ ...BLANK, id })))).toBe('too_many_entities');
});

test('the line of hello and the frames after it come out the same, however they are split', () => {
  const bodies = fc.array(fc.uint8Array().map((bytes) => Buffer.from(bytes)));
  const property = fc.property(bodies, fc.infiniteStream(fc.nat(20)), (sent, sizes) => {
    const framed = sent.flatMap((body) => [Buffer.of(body.length, 0, 0, 0), body]);
    const stream = Buffer.concat([Buffer.from('hello\n'), ...framed]);
    const received = [];
    const splitter = new FrameSplitter(255, (frame) => {
      received.push(Buffer.from(frame));
      splitter.encoding = 'binary';
    });
    for (let start = 0; start < stream.length; ) {
      const end = start + 1 + sizes.next().value;
      splitter.push(stream.subarray(start, end));
      start = end;
    }
    expect(received).toEqual([Buffer.from('hello'), ...sent]);
  });
  fc.assert(property);
});
