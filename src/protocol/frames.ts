import { ByteWriter, toUtf8 } from './bytes.js';
import type { Encoding } from './envelope.js';

/** The first byte of a binary frame, after its length. */
export const FRAME = { text: 0, full: 1, delta: 2, update: 3 } as const;
export const LENGTH_BYTES = 4;

const LINE_FEED = 10;

/** Starts a binary frame. Returns the place that `endFrame` needs. */
export function beginFrame(out: ByteWriter, type: number): number {
  const start = out.length;
  for (let i = 0; i < LENGTH_BYTES; i++) out.byte(0);
  out.byte(type);
  return start;
}

export function endFrame(out: ByteWriter, start: number): void {
  const length = out.length - start - LENGTH_BYTES;
  for (let i = 0; i < LENGTH_BYTES; i++) out.patch(start + i, length >>> (8 * i));
}

/** One JSON object, ready for the wire: as a line, or as a text frame. */
export function textFrame(json: string, encoding: Encoding): Uint8Array {
  if (encoding === 'json') return toUtf8(`${json}\n`);
  const out = new ByteWriter();
  const start = beginFrame(out, FRAME.text);
  out.bytes(toUtf8(json));
  endFrame(out, start);
  return out.take();
}

export class FrameTooLargeError extends Error {
  override readonly name = 'FrameTooLargeError';
}

/**
 * Cuts a stream into lines (without their line feed) or binary frames (without their length),
 * wherever the stream was split or joined. It copies only a frame that arrives in pieces.
 */
export class FrameSplitter {
  /** May be changed from inside `onFrame`, and then applies to the very next byte. */
  encoding: Encoding = 'json';
  #partial: ByteWriter | undefined;
  #lengthBytesRead = 0;
  #length = 0;

  constructor(
    private readonly maxBytes: number,
    private readonly onFrame: (frame: Uint8Array) => void,
  ) {}

  /** Whether the next byte starts a new frame. */
  get atBoundary(): boolean {
    return this.#partial === undefined && this.#lengthBytesRead === 0;
  }

  /** Throws `FrameTooLargeError` as soon as a frame is known to pass the limit. */
  push(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; ) {
      at = this.encoding === 'json' ? this.#readLine(bytes, at) : this.#readFrame(bytes, at);
    }
  }

  #readLine(bytes: Uint8Array, start: number): number {
    const found = bytes.indexOf(LINE_FEED, start);
    const end = found < 0 ? bytes.length : found;
    this.#check((this.#partial?.length ?? 0) + end - start);
    this.#collect(bytes.subarray(start, end), found >= 0);
    return end + 1;
  }

  #readFrame(bytes: Uint8Array, from: number): number {
    let start = from;
    while (this.#lengthBytesRead < LENGTH_BYTES) {
      if (start === bytes.length) return start;
      this.#length += ((bytes[start++] as number) << (8 * this.#lengthBytesRead++)) >>> 0;
    }
    this.#check(this.#length);
    const end = start + this.#length - (this.#partial?.length ?? 0);
    this.#collect(bytes.subarray(start, end), end <= bytes.length);
    return end;
  }

  #collect(piece: Uint8Array, isLast: boolean): void {
    if (!isLast) this.#partial ??= new ByteWriter();
    this.#partial?.bytes(piece);
    if (!isLast) return;
    const frame = this.#partial?.take() ?? piece;
    this.#partial = undefined;
    this.#lengthBytesRead = 0;
    this.#length = 0;
    this.onFrame(frame);
  }

  #check(length: number): void {
    if (length > this.maxBytes) throw new FrameTooLargeError(`Over ${this.maxBytes} bytes`);
  }
}
