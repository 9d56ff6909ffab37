import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FRAME, FrameSplitter, FrameTooLargeError, textFrame } from '#src/protocol/frames';

const cuts = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });
const texts = fc.array(fc.string({ unit: 'grapheme' }).map((text) => JSON.stringify(text)));

function feed(splitter: FrameSplitter, stream: Uint8Array, sizes: number[]) {
  for (let at = 0, turn = 0; at < stream.length; turn++) {
    const size = sizes[turn % sizes.length];
    splitter.push(stream.subarray(at, at + size));
    at += size;
  }
}

it('finds the same lines and frames wherever the stream is cut, across a change of encoding', () => {
  fc.assert(
    fc.property(texts, texts, cuts, (lines, frames, sizes) => {
      const found = [];
      const splitter = new FrameSplitter(1000, (frame) => {
        found.push(Buffer.from(frame).toString());
        if (found.at(-1) === 'switch') splitter.encoding = 'binary';
      });
      const stream = Buffer.concat([
        ...[...lines, 'switch'].map((line) => textFrame(line, 'json')),
        ...frames.map((text) => textFrame(text, 'binary')),
      ]);
      feed(splitter, stream, sizes);

      const type = String.fromCharCode(FRAME.text);
      expect(found).toEqual([...lines, 'switch', ...frames.map((text) => type + text)]);
      expect(splitter.atBoundary).toBe(true);
    }),
  );
});

it('takes a line as long as the limit, and refuses one byte more before the line has ended', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 200 }), cuts, (limit, sizes) => {
      const lengths = [];
      const splitter = new FrameSplitter(limit, (frame) => lengths.push(frame.length));
      feed(splitter, Buffer.from(`${'x'.repeat(limit)}\n`), sizes);
      expect(lengths).toEqual([limit]);
      expect(() => feed(splitter, Buffer.alloc(limit + 1, 'x'), sizes)).toThrow(FrameTooLargeError);
    }),
  );
});

it('refuses a frame by its length alone', () => {
  const splitter = new FrameSplitter(1000, () => {});
  splitter.encoding = 'binary';
  expect(() => splitter.push(Uint8Array.of(255, 255, 255, 255))).toThrow(FrameTooLargeError);
});
