import { MAX_PACKET_BYTES, type Packet } from '../../protocol/packet.js';

// A frame is an int32 length that excludes itself, an int16 type and, for a message, an int16 id
// and the body. All are little-endian.

const [MESSAGE, DISCONNECT] = [0, 1];
const [TYPE_AT, ID_AT, BODY_AT] = [4, 6, 8];
const MAX_LENGTH = BODY_AT - TYPE_AT + MAX_PACKET_BYTES;

export type Frame =
  | ({ type: 'message' } & Packet)
  | { type: 'disconnect' }
  | { type: 'invalid'; code: 'bad_request' | 'too_large'; reason: string };

export function messageFrame(bytes: Uint8Array, id: number): Uint8Array {
  const frame = newFrame(MESSAGE, BODY_AT + bytes.length);
  frame.writeInt16LE(id, ID_AT);
  frame.set(bytes, BODY_AT);
  return frame;
}

export function disconnectFrame(): Uint8Array {
  return newFrame(DISCONNECT, ID_AT);
}

function newFrame(type: number, size: number): Buffer {
  const frame = Buffer.alloc(size);
  frame.writeInt32LE(size - TYPE_AT);
  frame.writeInt16LE(type, TYPE_AT);
  return frame;
}

/** Cuts a stream into frames, holding one at most. Any frame but a message is the stream's last. */
export class FrameParser {
  readonly #length = Buffer.alloc(TYPE_AT);
  /** What is being filled: the length, or the rest of a frame. Undefined once the stream is over. */
  #part: Buffer | undefined = this.#length;
  #filled = 0;

  *push(bytes: Uint8Array): Generator<Frame> {
    for (let at = 0, part = this.#part; part && at < bytes.length; part = this.#part) {
      const piece = bytes.subarray(at, at + part.length - this.#filled);
      part.set(piece, this.#filled);
      at += piece.length;
      this.#filled += piece.length;
      if (this.#filled < part.length) return;
      this.#filled = 0;
      const frame = part === this.#length ? this.#expect(part.readInt32LE()) : readFrame(part);
      if (!frame) continue;
      this.#part = frame.type === 'message' ? this.#length : undefined;
      yield frame;
    }
  }

  #expect(length: number): Frame | undefined {
    if (length < ID_AT - TYPE_AT) return invalid('bad_request', 'is too short to have a type');
    if (length > MAX_LENGTH) return invalid('too_large', `has over ${MAX_PACKET_BYTES} bytes`);
    this.#part = Buffer.alloc(length);
    return undefined;
  }
}

function readFrame(afterLength: Buffer): Frame {
  const type = afterLength.readInt16LE();
  const [idAt, bodyAt] = [ID_AT - TYPE_AT, BODY_AT - TYPE_AT];
  if (type === DISCONNECT) return { type: 'disconnect' };
  if (type !== MESSAGE) return invalid('bad_request', 'has an unknown type');
  if (afterLength.length < bodyAt) return invalid('bad_request', 'has no message id');
  const id = afterLength.readInt16LE(idAt);
  return { type: 'message', id, bytes: afterLength.subarray(bodyAt) };
}

function invalid(code: 'bad_request' | 'too_large', fault: string): Frame {
  return { type: 'invalid', code, reason: `A UniNetworking frame ${fault}` };
}
