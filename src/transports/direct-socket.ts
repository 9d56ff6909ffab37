import { writeSync } from 'node:fs';
import { Socket, type SocketConstructorOpts } from 'node:net';
import type { ReadPacer } from './read-pacer.js';

interface WithHandle {
  _handle?: { readonly fd?: number } | null;
}

const NO_DESCRIPTOR = -1;

/**
 * Reads and writes a socket without Node's streams, which cost each small read a large allocation,
 * and each write a request object and a callback.
 *
 * Node offers `onread` only to sockets that it constructs for the caller, so an accepted socket's
 * handle is moved to such a one. This is the server's only use of Node's internals. Where they are
 * not as expected, and under TLS and on Windows, the streams do the work.
 */
export class DirectSocket {
  readonly socket: Socket;
  receiver: { data(bytes: Uint8Array): void } | undefined;
  readonly #descriptor: number;
  /** Whether the stream may hold unsent bytes, which a direct write would overtake. */
  #queued = false;

  /** `accepted` must not have been read from. One `readBuffer` serves all sockets of a thread. */
  constructor(accepted: Socket, readBuffer: Buffer, pacer: ReadPacer) {
    const { _handle: handle } = accepted as WithHandle;
    this.#descriptor = 'encrypted' in accepted ? NO_DESCRIPTOR : (handle?.fd ?? NO_DESCRIPTOR);
    if (this.#descriptor < 0) {
      this.socket = accepted.resume().on('data', (bytes: Buffer) => {
        pacer.noteRead();
        this.receiver?.data(bytes);
      });
      return;
    }

    (accepted as WithHandle)._handle = null;
    accepted.destroy();
    const callback = (length: number): boolean => {
      const bytes = Buffer.allocUnsafe(length);
      // For a few bytes, a loop beats the call into Node.
      if (length > 64) readBuffer.copy(bytes, 0, 0, length);
      else for (let i = 0; i < length; i++) bytes[i] = readBuffer[i] as number;
      pacer.noteRead();
      this.receiver?.data(bytes);
      return true;
    };
    const options = { handle, onread: { buffer: readBuffer, callback } };
    this.socket = new Socket(options as SocketConstructorOpts).on('error', () => {}).resume();
  }

  get buffered(): number {
    this.#queued &&= this.socket.writableLength > 0;
    return this.#queued ? this.socket.writableLength : 0;
  }

  write(bytes: Uint8Array): void {
    // The handle goes at the moment that the descriptor is closed, and free for another client.
    const direct = this.#descriptor >= 0 && (this.socket as WithHandle)._handle;
    const written = direct && this.buffered === 0 ? this.#tryWrite(bytes) : 0;
    if (written === bytes.length || !this.socket.writable) return;
    this.#queued = true;
    this.socket.write(bytes.subarray(written));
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
