import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PacketReader, PacketWriter } from '#src/game/index';
import { FrameParser } from '#src/transports/uninetworking/frames';
import { parseDatagram } from '#src/transports/unity-transport/datagrams';
import { bytesOf, hexOf, int32, message, unity } from './clients.js';

const hex = (limits = {}) => fc.uint8Array(limits).map(hexOf);
const short = fc.integer({ min: -32768, max: 32767 });
const cuts = fc.array(fc.integer({ min: 1, max: 20 }));

function parseInPieces(stream: string, sizes: number[]) {
  const [parser, bytes] = [new FrameParser(), bytesOf(stream)];
  let at = 0;
  return [...sizes, bytes.length].flatMap((size) => {
    at += size;
    return [...parser.push(bytes.subarray(at - size, at))];
  });
}

test('UniNetworking messages come out as they went in, wherever the stream is cut', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(short, hex())), cuts, (messages, sizes) => {
      const frames = parseInPieces(messages.map(([id, body]) => message(id, body)).join(''), sizes);
      expect(frames.map(({ id, bytes }) => [id, hexOf(bytes)])).toEqual(messages);
    }),
  );
});

test('any UniNetworking stream parses alike however it is cut, and nothing follows a bad frame', () => {
  const piece = fc.oneof(hex(), fc.integer({ min: -2, max: 9 }).map(int32), short.map(message));
  fc.assert(
    fc.property(fc.array(piece), cuts, (pieces, sizes) => {
      const frames = parseInPieces(pieces.join(''), sizes);
      expect(frames).toEqual(parseInPieces(pieces.join(''), []));
      expect(frames.slice(0, -1).filter(({ type }) => type !== 'message')).toEqual([]);
    }),
  );
});

test('a UniNetworking body may have 16 KiB, and no byte more', () => {
  const parse = (size: number) => parseInPieces(message(1, '00'.repeat(size)), []);
  expect([...parse(16384), ...parse(16385)]).toMatchObject([{ id: 1 }, { code: 'too_large' }]);
});

test('Unity Transport datagrams are read whole, and ignored when cut short', () => {
  fc.assert(
    fc.property(hex({ minLength: 8, maxLength: 8 }), hex(), fc.nat(), (token, payload, cut) => {
      const { connect, disconnect, heartbeat, data } = unity(token);
      for (const [type, datagram] of Object.entries({
        connect,
        disconnect,
        heartbeat,
        data: data(''),
      })) {
        const bytes = bytesOf(datagram);
        expect(parseDatagram(bytesOf(datagram + payload))).toMatchObject({ type, token });
        expect(parseDatagram(bytes.subarray(0, cut % bytes.length))).toBeUndefined();
      }
      expect(hexOf(parseDatagram(bytesOf(data(payload))).payload)).toBe(payload);
    }),
  );
});

test('only a datagram of the plain pipeline, within 1,400 bytes, yields a payload', () => {
  const start = fc.constantFrom(
    '',
    '01',
    '555450',
    unity().data(''),
    unity().data('00'.repeat(1385)),
  );
  fc.assert(
    fc.property(start, hex({ maxLength: 20 }), (head, tail) => {
      const isData = /^01.{16}00.{0,2780}$/.test(head + tail);
      expect(parseDatagram(bytesOf(head + tail))?.type === 'data').toBe(isData);
    }),
  );
});

test('a body is laid out as in C#, and no read goes past its end', () => {
  const writer = new PacketWriter()
    .bool(true)
    .short(-2)
    .int(-3)
    .uint(2 ** 32 - 1)
    .float(1.5);
  const bytes = writer.string('hé').bytes();
  expect(hexOf(bytes)).toBe('01fefffdffffffffffffff0000c03f02000000683f');
  const readAll = (reader) =>
    ['bool', 'short', 'int', 'uint', 'float', 'string'].map((kind) => reader[kind]());
  expect(readAll(new PacketReader(bytes))).toEqual([true, -2, -3, 2 ** 32 - 1, 1.5, 'h?']);
  for (let length = 0; length < bytes.length; length++) {
    expect(() => readAll(new PacketReader(bytes.subarray(0, length)))).toThrow('Cannot read');
  }
  expect(() => new PacketReader(bytesOf(int32(-1))).string()).toThrow('Cannot read');
});
