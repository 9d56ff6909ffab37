const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export const toUtf8 = (text: string): Uint8Array => encoder.encode(text);
export const fromUtf8 = (bytes: Uint8Array): string => decoder.decode(bytes);

/** The bytes are not what the format calls for. */
export class MalformedError extends Error {
  override readonly name = 'MalformedError';
}

/** A growing buffer that can be emptied and used again. Numbers are little-endian. */
export class ByteWriter {
  #bytes = new Uint8Array(64);
  length = 0;

  byte(value: number): void {
    this.#reserve(1);
    this.#bytes[this.length++] = value;
  }

  /** Seven bits a byte, lowest first. Arithmetic, not shifts, because it takes 53 bits. */
  varint(value: number): void {
    this.#reserve(8);
    let rest = value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) {
      this.#bytes[this.length++] = rest | 128;
    }
    this.#bytes[this.length++] = rest;
  }

  /** 0, -1, 1, -2, 2 … as the varints 0, 1, 2, 3, 4 … */
  signed(value: number): void {
    this.varint(value < 0 ? -2 * value - 1 : 2 * value);
  }

  float64(value: number): void {
    this.#reserve(8);
    new DataView(this.#bytes.buffer).setFloat64(this.length, value, true);
    this.length += 8;
  }

  string(text: string): void {
    const bytes = toUtf8(text);
    this.varint(bytes.length);
    this.bytes(bytes);
  }

  bytes(bytes: Uint8Array): void {
    this.#reserve(bytes.length);
    this.#bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Copies what another writer holds. For a few bytes, a loop beats making a view. */
  append(other: ByteWriter): void {
    const { length } = other;
    this.#reserve(length);
    const from = other.#bytes;
    const to = this.#bytes;
    if (length > 64) to.set(from.subarray(0, length), this.length);
    else for (let i = 0; i < length; i++) to[this.length + i] = from[i] as number;
    this.length += length;
  }

  /** Overwrites a byte that was written earlier. */
  patch(offset: number, value: number): void {
    this.#bytes[offset] = value;
  }

  /** Empties the writer, and returns what it held in a buffer of exactly that size. */
  take(): Uint8Array {
    const bytes = this.#bytes.slice(0, this.length);
    this.length = 0;
    return bytes;
  }

  #reserve(count: number): void {
    if (this.length + count <= this.#bytes.length) return;
    const grown = new Uint8Array(2 * (this.length + count));
    grown.set(this.#bytes);
    this.#bytes = grown;
  }
}

/** Reads what a `ByteWriter` wrote. Every read consumes a byte or throws, so no loop can stall. */
export class ByteReader {
  constructor(
    private readonly source: Uint8Array,
    private offset = 0,
  ) {}

  get done(): boolean {
    return this.offset >= this.source.length;
  }

  byte(): number {
    if (this.done) throw new MalformedError('The frame ends too early');
    return this.source[this.offset++] as number;
  }

  varint(): number {
    let value = 0;
    for (let scale = 1; scale <= 2 ** 49; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128 && value <= Number.MAX_SAFE_INTEGER) return value;
    }
    throw new MalformedError('A varint is too large');
  }

  signed(): number {
    const value = this.varint();
    return value & 1 ? -(value + 1) / 2 : value / 2;
  }

  float64(): number {
    const { buffer, byteOffset } = this.bytes(8);
    return new DataView(buffer, byteOffset).getFloat64(0, true);
  }

  string(): string {
    const length = this.varint();
    return length === 0 ? '' : fromUtf8(this.bytes(length));
  }

  /** The byte that is `ahead` of the next one, without reading it. -1 past the end. */
  peek(ahead: number): number {
    return this.source[this.offset + ahead] ?? -1;
  }

  skip(count: number): void {
    this.offset += count;
  }

  bytes(count: number): Uint8Array {
    const start = this.offset;
    if (count > this.source.length - start) throw new MalformedError('The frame ends too early');
    this.offset += count;
    return this.source.subarray(start, this.offset);
  }
}
