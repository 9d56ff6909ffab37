import { connect, type Socket } from 'node:net';
import { HOST } from '../constants.js';
import { type Envelope, FRAME, FrameSplitter, fromUtf8, SNAPSHOT, textFrame } from '../protocol.js';
import type { Fail } from './client.js';

const MAX_FRAME = 64 * 1024 * 1024;
/** Every socket reads into this, and is done with it before the next one does. */
const READ_BUFFER = Buffer.alloc(256 * 1024);

export function credentials(name: string): string {
  return JSON.stringify({ user_name: name, password: 'a benchmark password' });
}

/** Tickwarden's protocol on TCP, with one request at a time. Any refusal is a failure. */
export class TcpConnection {
  readonly socket: Socket;
  /** Takes a binary snapshot's frame, or a JSON snapshot's line. */
  onSnapshot: (frame: Uint8Array) => void = () => {};
  /** May be replaced, to read the stream some cheaper way. */
  onBytes = (bytes: Buffer): void => this.#splitter.push(bytes);
  readonly #splitter = new FrameSplitter(MAX_FRAME, (frame) => this.#onFrame(frame));
  #pending: { name: string; resolve(reply: Envelope): void; reject: Fail } | undefined;
  #closed = false;

  constructor(
    port: number,
    private readonly fail: Fail,
  ) {
    const callback = (length: number): boolean => {
      try {
        this.onBytes(READ_BUFFER.subarray(0, length));
      } catch (error) {
        this.#fail(error as Error);
      }
      return true;
    };
    const onread = { buffer: READ_BUFFER, callback };
    this.socket = connect({ host: HOST, port, noDelay: true, onread });
    this.socket.on('error', ({ message }) =>
      this.#fail(new Error(`A client's connection broke: ${message}`)),
    );
    this.socket.on('close', () => this.#fail(new Error('The server dropped a client')));
  }

  request(name: string, arg: string | null = null): Promise<Envelope> {
    this.#send(name, arg);
    return new Promise((resolve, reject) => {
      this.#pending = { name, resolve, reject };
    });
  }

  async logInBinary(name: string): Promise<Envelope> {
    await this.request('hello', JSON.stringify({ version: 1, encoding: 'binary' }));
    return this.request('authenticate', credentials(name));
  }

  close(): void {
    this.#closed = true;
    this.socket.destroy();
  }

  #send(request: string, arg: string | null): void {
    this.socket.write(textFrame(JSON.stringify({ request, arg }), this.#splitter.encoding));
  }

  #onFrame(frame: Uint8Array): void {
    const binary = this.#splitter.encoding === 'binary';
    if (binary && frame[0] !== FRAME.text) {
      this.onSnapshot(frame);
      return;
    }
    const text = fromUtf8(binary ? frame.subarray(1) : frame);
    if (text.includes(SNAPSHOT)) {
      this.onSnapshot(frame);
      return;
    }
    const message: Envelope = JSON.parse(text);
    if (message.result !== 'ok' || message.request === 'close') {
      throw new Error(`The server said ${text}`);
    }
    if (message.request === 'hello') this.#splitter.encoding = 'binary';
    if (message.request === 'heartbeat') this.#send('ping', null);
    if (message.request === this.#pending?.name) this.#pending.resolve(message);
  }

  #fail(error: Error): void {
    if (this.#closed) return;
    this.#pending?.reject(error);
    this.fail(error);
  }
}
