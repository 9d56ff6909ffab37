import { once } from 'node:events';
import { connect, type Socket } from 'node:net';

const NEWLINE = 10;
const SNAPSHOT = '"request":"replicate_entity_states"';

export interface Reply {
  readonly request: string;
  readonly result: 'ok' | 'error';
  readonly args: string | null;
}

/** JSON lines over TCP. It shares no code with the server, and leaves snapshots unparsed. */
export class Connection {
  onSnapshot: (line: Buffer, timeStamp: number) => void = () => {};
  /** Resolves with the server's reason, if it gave one. */
  readonly closed: Promise<string | undefined>;
  /** Replies come in the order of the requests. Without a connection, none comes. */
  readonly #waiting: { request: string; resolve(reply: Reply): void }[] = [];
  #rest: Buffer = Buffer.alloc(0);
  #reason: string | undefined;

  private constructor(readonly socket: Socket) {
    socket.on('data', (bytes) => this.#read(bytes)).on('error', () => {});
    this.closed = new Promise((resolve) => socket.on('close', () => resolve(this.#reason)));
  }

  /** Connects, makes the account, logs in and goes to the channel. */
  static async open(port: number, name: string, channel: string, hello: boolean) {
    const connection = new Connection(connect({ host: '127.0.0.1', port, noDelay: true }));
    await once(connection.socket, 'connect');
    const credentials = { user_name: name, password: 'chaos and order' };
    if (hello) await connection.demand('hello', { version: 1, encoding: 'json' });
    await connection.demand('register_user', credentials);
    await connection.demand('authenticate', credentials);
    await connection.demand('join_channel', channel);
    return connection;
  }

  send(request: string, value: object | string | null): void {
    const arg = value === null || typeof value === 'string' ? value : JSON.stringify(value);
    this.socket.write(`${JSON.stringify({ id: -1, request, arg })}\r\n`);
  }

  request(request: string, value: object | string | null = null): Promise<Reply> {
    this.send(request, value);
    return new Promise((resolve) => this.#waiting.push({ request, resolve }));
  }

  /** A request that has to succeed. */
  async demand(request: string, value: object | string | null = null): Promise<string> {
    const { result, args } = await this.request(request, value);
    if (result !== 'ok') throw new Error(`${request} was answered ${args}`);
    return args ?? '';
  }

  #read(bytes: Buffer): void {
    let rest = this.#rest.length > 0 ? Buffer.concat([this.#rest, bytes]) : bytes;
    for (let end = rest.indexOf(NEWLINE); end >= 0; end = rest.indexOf(NEWLINE)) {
      this.#receive(rest.subarray(0, end));
      rest = rest.subarray(end + 1);
    }
    this.#rest = rest;
  }

  #receive(line: Buffer): void {
    const tail = line.toString('latin1', Math.max(0, line.length - 120));
    if (tail.includes(SNAPSHOT)) {
      this.onSnapshot(line, Number(/"time_stamp":(\d+)/.exec(tail)?.[1]));
      return;
    }
    const reply: Reply = JSON.parse(line.toString());
    if (reply.request === 'close') this.#reason = reply.args ?? undefined;
    if (reply.request === this.#waiting[0]?.request) this.#waiting.shift()?.resolve(reply);
  }
}
