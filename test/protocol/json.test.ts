import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { entityProblem } from '#src/protocol/entity';
import { formatEntity, parseEntity } from '#src/protocol/entity-json';
import { parseRequest, timeStamp } from '#src/protocol/envelope';
import { parseJson } from '#src/protocol/json';
import { LIMITS } from '#src/protocol/limits';
import { parseUpdate, updateFrame } from '#src/protocol/update';

const text = fc.string({ unit: 'binary', maxLength: 8 });
const name = fc.oneof(text, fc.constantFrom('__proto__', 'constructor', 'Position', '"\n\ud800'));
const float = fc.float({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined });
const entity = fc.record({
  id: fc.uuid(),
  kind: text,
  position: optional(fc.record({ x: float, y: float, z: float })),
  rotation: optional(fc.record({ x: float, y: float, z: float, w: float })),
  components: fc.dictionary(name, fc.dictionary(name, name, { maxKeys: 3 }), { maxKeys: 3 }),
});
const plain = (value) => JSON.parse(JSON.stringify(value));

describe('a request', () => {
  it('keeps its name, its argument and its ref, whatever text they hold', () => {
    const ref = optional(fc.oneof(text, fc.integer()));
    fc.assert(
      fc.property(name, fc.option(name), ref, (request, arg, ref) => {
        const line = JSON.stringify({ id: -1, request, arg, ref });
        expect(parseRequest(line)).toEqual({ name: request, arg, ref, wellFormed: true });
      }),
    );
  });

  it('is malformed if it is cut short anywhere, or is any other JSON', () => {
    const line = '{"id":1,"request":"echo","arg":"a \\"b\\""}';
    const cut = fc.nat(line.length - 1).map((length) => line.slice(0, length));
    fc.assert(fc.property(fc.oneof(cut, fc.json()), (bad) => !parseRequest(bad).wellFormed));
  });

  it('loses a ref that is too long', () => {
    const line = JSON.stringify({ request: 'echo', ref: 'r'.repeat(LIMITS.refLength + 1) });
    expect(parseRequest(line)).toMatchObject({ ref: undefined, wellFormed: true });
  });
});

it('parses JSON up to the nesting limit, and counts no bracket inside a string', () => {
  const brackets = fc.string({ unit: fc.constantFrom('[', '{', ']', '"', '\\'), maxLength: 80 });
  fc.assert(
    fc.property(fc.nat(2 * LIMITS.jsonDepth), brackets, (depth, core) => {
      const json = '['.repeat(depth) + JSON.stringify(core) + ']'.repeat(depth);
      expect(parseJson(json)).toEqual(depth > LIMITS.jsonDepth ? undefined : JSON.parse(json));
    }),
  );
});

describe('an entity', () => {
  it('comes back from an update as it went in', () => {
    fc.assert(
      fc.property(fc.array(entity, { maxLength: 4 }), (entities) => {
        expect(plain(parseUpdate(updateFrame(entities, 'json')))).toEqual(plain(entities));
      }),
    );
  });

  it('is written on one line, with no integer literal in its transform', () => {
    fc.assert(
      fc.property(entity, (each) => {
        const line = formatEntity(each);
        expect(line).not.toMatch(/[\r\n]/);
        if (!each.position) return;
        const [{ value }] = JSON.parse(line).component_states[0].properties;
        expect(value).not.toMatch(/:-?\d+[,}]/);
      }),
    );
  });

  it('is either refused, or written so that it reads the same, whichever character is changed', () => {
    const junk = fc.constantFrom('', '"', '\\', '0', 'e999', 'null', ',', '}', ']', '-');
    fc.assert(
      fc.property(entity, fc.nat(), junk, (each, place, replacement) => {
        const line = formatEntity(each);
        const at = place % line.length;
        const read = parseEntity(line.slice(0, at) + replacement + line.slice(at + 1));
        if ('problem' in read || entityProblem(read)) return;
        const written = formatEntity(read);
        expect(formatEntity(parseEntity(written))).toBe(written);
      }),
      { numRuns: 500 },
    );
  });
});

it('keeps time_stamp a positive int32, which starts again at 1', () => {
  expect([1, 2 ** 31 - 1, 2 ** 31, 2 ** 31 + 1].map(timeStamp)).toEqual([1, 2 ** 31 - 1, 1, 2]);
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 2 ** 50 }), (tick) => {
      const stamp = timeStamp(tick);
      return stamp > 0 && stamp === (stamp | 0);
    }),
  );
});
