import { fromUtf8 } from '../protocol/bytes.js';
import { type Encoding, parseRequest, type Request, UPDATE } from '../protocol/envelope.js';
import { FRAME, FrameSplitter, FrameTooLargeError } from '../protocol/frames.js';
import { isRecord, parseJson } from '../protocol/json.js';
import { LIMITS } from '../protocol/limits.js';
import { TokenBucket } from '../token-bucket.js';
import { CONNECTION_LIMITS as MAX } from './limits.js';

const UPDATE_START = new RegExp(`^\\{("id":-?\\d+,)?"request":"${UPDATE}",`);
const UPDATE_START_LENGTH = 56;
const LINE_FEED = Uint8Array.of(10);

/** An update as it was sent, or a request. */
export type Received = Uint8Array | (Request & { readonly overLimit: boolean });

export interface IntakeHandler {
  /** Deals with it and returns true, or returns false to have it wait, with all behind it. */
  offer(received: Received): boolean;
  overflow(reason: 'too_large' | 'flooding'): void;
}

/** A connection's way in: from bytes to requests and updates, in order and within bounds. */
export class Intake {
  readonly #splitter = new FrameSplitter(LIMITS.frameBytes, (frame) => this.#onFrame(frame));
  readonly #bytes = new TokenBucket(MAX.bytesPerSecond, MAX.byteBurst);
  readonly #requests = new TokenBucket(MAX.requestsPerSecond, MAX.requestBurst);
  readonly #flood = new TokenBucket(MAX.floodRequestsPerSecond, MAX.floodBurst);
  #backlog: Received[] = [];
  #backlogBytes = 0;
  #closed = false;

  constructor(private readonly handler: IntakeHandler) {}

  /** Whether it is open, and holds nothing: no backlog, and no part of a frame. */
  get idle(): boolean {
    return !this.#closed && this.#backlog.length === 0 && this.#splitter.atBoundary;
  }

  set encoding(encoding: Encoding) {
    this.#splitter.encoding = encoding;
  }

  push(bytes: Uint8Array, endOfMessage: boolean): void {
    if (this.#closed) return;
    if (!this.#bytes.take(bytes.length)) {
      this.handler.overflow('flooding');
      return;
    }
    try {
      if (endOfMessage && this.#splitter.encoding === 'json') this.#pushMessage(bytes);
      else this.#splitter.push(bytes);
    } catch (error) {
      if (!(error instanceof FrameTooLargeError)) throw error;
      this.handler.overflow('too_large');
    }
  }

  /** Offers what has been waiting. */
  resume(): void {
    const backlog = this.#backlog;
    if (backlog.length === 0) return;
    let taken = 0;
    for (let next = backlog[0]; next && !this.#closed; next = backlog[++taken]) {
      if (!this.handler.offer(next)) break;
      this.#backlogBytes -= sizeOf(next);
    }
    backlog.splice(0, taken);
  }

  close(): void {
    this.#closed = true;
    this.#backlog = [];
  }

  /** A message that ends in a whole request needs no line feed. Any other may be continued. */
  #pushMessage(bytes: Uint8Array): void {
    const splitter = this.#splitter;
    const lastLine = bytes.lastIndexOf(10) + 1;
    splitter.push(bytes.subarray(0, lastLine));
    const rest = bytes.subarray(lastLine);
    const value = splitter.encoding === 'json' && rest.length > 0 && parseJson(fromUtf8(rest));
    const whole = isRecord(value) && 'request' in value;
    // Or one broken message would swallow all that follow it.
    if (whole && !splitter.atBoundary) splitter.push(LINE_FEED);
    splitter.push(rest);
    if (whole) splitter.push(LINE_FEED);
  }

  #onFrame(frame: Uint8Array): void {
    if (this.#closed) return;
    const received = this.#read(frame);
    if (!received || (this.#backlog.length === 0 && this.handler.offer(received))) return;
    const last = this.#backlog.at(-1);
    if (received instanceof Uint8Array && last instanceof Uint8Array) {
      this.#backlog.pop();
      this.#backlogBytes -= last.length;
    }
    // A copy, or a small update could keep a whole socket read alive.
    this.#backlog.push(received instanceof Uint8Array ? new Uint8Array(received) : received);
    this.#backlogBytes += sizeOf(received);
    if (this.#backlog.length > MAX.backlogRequests || this.#backlogBytes > MAX.backlogBytes) {
      this.handler.overflow('flooding');
    }
  }

  /** Most updates are superseded within the tick, so one is only recognised here, and not parsed. */
  #read(frame: Uint8Array): Received | undefined {
    const binary = this.#splitter.encoding === 'binary';
    if (binary && frame[0] === FRAME.update) return frame;
    const line = binary && frame[0] === FRAME.text ? frame.subarray(1) : frame;
    if (UPDATE_START.test(fromUtf8(line.subarray(0, UPDATE_START_LENGTH)))) return line;

    if (!this.#flood.take()) {
      this.handler.overflow('flooding');
      return undefined;
    }
    const text = fromUtf8(line).trim();
    if (text === '') return undefined;
    const request = parseRequest(text);
    if (request.name === UPDATE) return line;
    return { ...request, overLimit: !this.#requests.take() };
  }
}

function sizeOf(received: Received): number {
  if (received instanceof Uint8Array) return received.length;
  return received.name.length + (received.arg?.length ?? 0);
}
