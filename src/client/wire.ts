import { fromUtf8, MalformedError } from '../protocol/bytes.js';
import { type Encoding, type Envelope, PROTOCOL_VERSION } from '../protocol/envelope.js';
import { FRAME, FrameSplitter, textFrame } from '../protocol/frames.js';
import { LIMITS } from '../protocol/limits.js';
import { ClientError, refusal } from './error.js';
import { Pulse } from './pulse.js';
import type { ClientConnection, ClientTransport } from './transport.js';
import type { Disconnection } from './types.js';

const MAX_INCOMING_BYTES = 64 * 1024 * 1024;
const MAX_WAITING_REQUESTS = 10_000;

/** The server's answer to `hello`. */
export interface Greeting {
  readonly time_step: number;
  readonly heartbeat_timeout: number;
  readonly resume_grace: number;
}

export interface WireOptions {
  readonly transport: ClientTransport;
  readonly encoding: Encoding;
  readonly timeout: number;
  /** Shared by a client's successive wires. */
  readonly meter: { ping: number; bytesIn: number; bytesOut: number };
}

export interface WireHandler {
  /** Every envelope, in order. A reply comes here before its request's promise settles. */
  envelope(envelope: Envelope): void;
  /** A binary snapshot. */
  frame(frame: Uint8Array): void;
  /** Called once, after the waiting requests have failed. */
  closed(why: Disconnection): void;
}

interface Waiting {
  resolve(reply: Envelope): void;
  reject(error: ClientError): void;
}

/** One connection, from its `hello` to its end: framing, replies by `ref`, and heartbeats. */
export class Wire {
  /** Resolves once requests can be made. */
  readonly greeted: Promise<Greeting>;
  readonly #connection: ClientConnection;
  readonly #pulse: Pulse;
  readonly #splitter = new FrameSplitter(MAX_INCOMING_BYTES, (frame) => this.#onFrame(frame));
  readonly #waiting = new Map<unknown, Waiting>();
  #lastRef = 0;
  #closed = false;

  constructor(
    private readonly options: WireOptions,
    private readonly handler: WireHandler,
  ) {
    const ref = ++this.#lastRef;
    const hello = JSON.stringify({ version: PROTOCOL_VERSION, encoding: options.encoding });
    let helloAt = 0;
    this.#connection = options.transport.connect({
      opened: () => {
        helloAt = performance.now();
        this.write(this.#frame('hello', hello, ref));
      },
      data: (bytes) => this.#onData(bytes),
      closed: (message) => this.close({ reason: 'connection_lost', retryable: true, message }),
    });
    this.#pulse = new Pulse(options.timeout, {
      ping: () => this.#ping(),
      silent: () => this.close({ reason: 'timeout', retryable: true }),
    });
    this.greeted = this.#replyTo(ref).then(({ args }) => {
      const greeting: Greeting = JSON.parse(args ?? '');
      options.meter.ping = performance.now() - helloAt;
      this.#pulse.startPinging(greeting.heartbeat_timeout);
      return greeting;
    });
  }

  get isClosed(): boolean {
    return this.#closed;
  }

  async request(name: string, arg: string | null = null): Promise<Envelope> {
    if (this.#closed) throw new ClientError('connection_lost');
    if (this.#waiting.size >= MAX_WAITING_REQUESTS) throw new ClientError('too_many_calls');
    const ref = ++this.#lastRef;
    this.write(this.#frame(name, arg, ref));
    return this.#replyTo(ref);
  }

  /** Sends a request whose answer nobody waits for. */
  tell(name: string, arg: string | null): void {
    this.write(this.#frame(name, arg, undefined));
  }

  /** Throws for a frame over which the server would end the session. */
  write(frame: Uint8Array): void {
    if (frame.length > LIMITS.frameBytes) {
      throw new ClientError('too_large', `The server takes ${LIMITS.frameBytes} bytes at a time`);
    }
    if (this.#closed) return;
    this.options.meter.bytesOut += frame.length;
    this.#connection.send(frame, this.#splitter.encoding === 'json');
  }

  close(why: Disconnection): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#pulse.stop();
    this.#connection.close();
    const error = new ClientError('connection_lost', why.message ?? why.reason);
    for (const { reject } of this.#waiting.values()) reject(error);
    this.#waiting.clear();
    this.handler.closed(why);
  }

  #frame(request: string, arg: string | null, ref: number | undefined): Uint8Array {
    return textFrame(JSON.stringify({ request, arg, ref }), this.#splitter.encoding);
  }

  #replyTo(ref: number): Promise<Envelope> {
    return new Promise((resolve, reject) => this.#waiting.set(ref, { resolve, reject }));
  }

  async #ping(): Promise<void> {
    const start = performance.now();
    await this.request('ping');
    this.options.meter.ping = performance.now() - start;
  }

  #onData(bytes: Uint8Array): void {
    if (this.#closed) return;
    this.options.meter.bytesIn += bytes.length;
    this.#pulse.heard();
    try {
      this.#splitter.push(bytes);
    } catch (error) {
      // Listeners' throws never get this far. A new connection starts from a full snapshot.
      this.close({ reason: 'protocol_error', retryable: true, message: String(error) });
    }
  }

  #onFrame(frame: Uint8Array): void {
    if (this.#closed) return;
    if (this.#splitter.encoding === 'json') this.#onText(frame);
    else if (frame[0] === FRAME.text) this.#onText(frame.subarray(1));
    else if (frame[0] === FRAME.full || frame[0] === FRAME.delta) this.handler.frame(frame);
    else throw new MalformedError(`Unknown frame type ${frame[0]}`);
  }

  #onText(bytes: Uint8Array): void {
    const envelope: Envelope = JSON.parse(fromUtf8(bytes));
    const { request, result, args, ref } = envelope;
    // Here and not after an await: the very next byte may be a frame's.
    if (request === 'hello' && result === 'ok') this.#splitter.encoding = this.options.encoding;
    const pushed = ref === undefined && result === 'ok';
    if (pushed && request === 'close') this.close(JSON.parse(args ?? ''));
    else if (pushed && request === 'heartbeat') this.#pulse.prompted();
    else this.handler.envelope(envelope);

    const waiting = this.#waiting.get(ref);
    this.#waiting.delete(ref);
    if (result === 'ok') waiting?.resolve(envelope);
    else waiting?.reject(refusal(envelope));
  }
}
