import { writeSync } from 'node:fs';
import { Socket, type SocketConstructorOpts } from 'node:net';
import type { ReadPacer } from './read-pacer.js';

/** Node's own object for a connection, as far as it is used here. */
interface Handle {
  readonly fd?: number;
  readonly bytesRead: number;
  /** Node calls it after every read, and at the end of the stream. */
  onread: (this: Handle, ...args: unknown[]) => unknown;
  directSocket: DirectSocket;
}

interface WithHandle {
  _handle?: Handle | null;
}

const NO_DESCRIPTOR = -1;

/**
 * Reads and writes a socket without Node's streams. They cost each small read a large allocation,
 * each write a request object and a callback, and both several cache misses.
 *
 * Node reads into a given buffer only for sockets that it constructs for the caller, so an accepted
 * socket's handle is moved to such a one. This is the server's only use of Node's internals. Where
 * they are not as expected, and under TLS and on Windows, the streams do the work.
 */
export class DirectSocket {
  readonly socket: Socket;
  receiver: { data(bytes: Uint8Array): void } | undefined;
  #descriptor = NO_DESCRIPTOR;
  #bytesRead = 0;
  #streamsOnRead: Handle['onread'] | undefined;
  /** Whether the stream may hold unsent bytes, which a direct write would overtake. */
  #queued = false;

  /** `accepted` must not have been read from. One `readBuffer` serves all sockets of a thread. */
  constructor(
    accepted: Socket,
    private readonly readBuffer: Buffer,
    private readonly pacer: ReadPacer,
  ) {
    const { _handle: handle } = accepted as WithHandle;
    if ('encrypted' in accepted || !isAsExpected(handle)) {
      this.socket = accepted.resume().on('data', (bytes: Buffer) => this.#pass(bytes));
      return;
    }

    (accepted as WithHandle)._handle = null;
    accepted.destroy();
    const callback = (length: number): void => this.#passCopy(length);
    const options = { handle, onread: { buffer: readBuffer, callback } };
    const socket = new Socket(options as SocketConstructorOpts).on('error', () => {});
    // The descriptor is closed in there, and is free for another client from that moment.
    socket._destroy = (error, done) => {
      this.#descriptor = NO_DESCRIPTOR;
      Socket.prototype._destroy.call(socket, error, done);
    };
    this.#descriptor = handle.fd;
    this.#bytesRead = handle.bytesRead;
    this.#streamsOnRead = handle.onread;
    handle.directSocket = this;
    handle.onread = DirectSocket.#onRead;
    this.socket = socket.resume();
  }

  get buffered(): number {
    this.#queued &&= this.socket.writableLength > 0;
    return this.#queued ? this.socket.writableLength : 0;
  }

  write(bytes: Uint8Array): void {
    const direct = this.#descriptor !== NO_DESCRIPTOR && this.buffered === 0;
    const written = direct ? this.#tryWrite(bytes) : 0;
    if (written === bytes.length || !this.socket.writable) return;
    this.#queued = true;
    this.socket.write(bytes.subarray(written));
  }

  /** Takes data, and leaves the end of the stream and errors to Node. */
  static readonly #onRead = function (this: Handle, ...args: unknown[]): unknown {
    const { directSocket: self, bytesRead } = this;
    const length = bytesRead - self.#bytesRead;
    if (length === 0) return self.#streamsOnRead?.apply(this, args);
    self.#bytesRead = bytesRead;
    self.#passCopy(length);
    return undefined;
  };

  #passCopy(length: number): void {
    const { readBuffer } = this;
    const bytes = Buffer.allocUnsafe(length);
    // For a few bytes, a loop beats the call into Node.
    if (length > 64) readBuffer.copy(bytes, 0, 0, length);
    else for (let i = 0; i < length; i++) bytes[i] = readBuffer[i] as number;
    this.#pass(bytes);
  }

  #pass(bytes: Uint8Array): void {
    this.pacer.noteRead();
    this.receiver?.data(bytes);
  }

  /** The stream deals with whatever goes wrong: it waits for room, or closes. */
  #tryWrite(bytes: Uint8Array): number {
    try {
      return writeSync(this.#descriptor, bytes);
    } catch {
      return 0;
    }
  }
}

function isAsExpected(handle: WithHandle['_handle']): handle is Handle & { fd: number } {
  const { fd = NO_DESCRIPTOR, bytesRead, onread } = handle ?? {};
  return fd >= 0 && typeof bytesRead === 'number' && typeof onread === 'function';
}
