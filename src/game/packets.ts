import { ByteWriter } from '../protocol/bytes.js';

// Packet bodies as UniNetworking's `Payload` lays them out. Numbers are little-endian, which suits
// Unity's `DataStreamWriter` too.

const MALFORMED = 'MalformedPacketError';
const NOT_ASCII = /[^\0-\x7f]/g;

/** By name, because a game's bundle has a copy of this file, with classes of its own. */
export function isMalformedPacket(thrown: unknown): boolean {
  return thrown instanceof Error && thrown.name === MALFORMED;
}

class MalformedPacketError extends Error {
  override readonly name = MALFORMED;
}

/** Reads a packet's body. Reading past its end ends `onPacket`, and is no crash. */
export class PacketReader {
  readonly #view: DataView;
  #offset = 0;

  constructor(bytes: Uint8Array) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** How many bytes are still to be read. */
  get remaining(): number {
    return this.#view.byteLength - this.#offset;
  }

  bool(): boolean {
    return this.#view.getUint8(this.#take(1)) !== 0;
  }

  short(): number {
    return this.#view.getInt16(this.#take(2), true);
  }

  int(): number {
    return this.#view.getInt32(this.#take(4), true);
  }

  uint(): number {
    return this.#view.getUint32(this.#take(4), true);
  }

  /** May be `NaN` or infinite, which a channel's state cannot hold. */
  float(): number {
    return this.#view.getFloat32(this.#take(4), true);
  }

  /** An int for the length, and then ASCII. Any other byte reads as `?`. */
  string(): string {
    const length = this.int();
    const { buffer, byteOffset } = this.#view;
    const bytes = new Uint8Array(buffer, byteOffset + this.#take(length), length);
    return Array.from(bytes, (byte) => (byte < 128 ? String.fromCharCode(byte) : '?')).join('');
  }

  #take(count: number): number {
    if (count < 0 || count > this.remaining) {
      throw new MalformedPacketError(`Cannot read ${count} bytes: ${this.remaining} are left`);
    }
    this.#offset += count;
    return this.#offset - count;
  }
}

/** Writes a packet's body. Whole numbers wrap around, as they do in C#. */
export class PacketWriter {
  readonly #written = new ByteWriter();

  bool(value: boolean): this {
    return this.#put(1, (view) => view.setUint8(0, value ? 1 : 0));
  }

  short(value: number): this {
    return this.#put(2, (view) => view.setInt16(0, value, true));
  }

  int(value: number): this {
    return this.#put(4, (view) => view.setInt32(0, value, true));
  }

  uint(value: number): this {
    return this.#put(4, (view) => view.setUint32(0, value, true));
  }

  float(value: number): this {
    return this.#put(4, (view) => view.setFloat32(0, value, true));
  }

  /** An int for the length, and then ASCII. Any other character is written as `?`. */
  string(text: string): this {
    this.int(text.length);
    for (const character of text.replace(NOT_ASCII, '?')) {
      this.#written.byte(character.charCodeAt(0));
    }
    return this;
  }

  /** All that was written so far. */
  bytes(): Uint8Array {
    const bytes = this.#written.take();
    this.#written.bytes(bytes);
    return bytes;
  }

  #put(size: number, write: (view: DataView) => void): this {
    const bytes = new Uint8Array(size);
    write(new DataView(bytes.buffer));
    this.#written.bytes(bytes);
    return this;
  }
}
