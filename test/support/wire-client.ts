import { EventEmitter, once } from 'node:events';
import { connect } from 'node:net';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';

export const PASSWORD = 'correct horse';
const SNAPSHOT = 'replicate_entity_states';

export interface WireOptions {
  transport?: 'tcp' | 'websocket';
  /** Says `hello`, for JSON, as soon as it is connected. */
  hello?: boolean;
}

/** An entity as UElixir's client writes it. */
export function entityLine(id: string, x = 0, y = 0, z = 0, ...components: object[]) {
  const properties = [
    { name: 'Position', value: JSON.stringify({ x, y, z }) },
    { name: 'Rotation', value: '{"x":0.0,"y":0.0,"z":0.0,"w":1.0}' },
  ];
  const component_states = [{ name: 'NetworkTransform', properties }, ...components];
  return JSON.stringify({ entity_id: id, component_states });
}

/** A snapshot's positions, by entity id. */
export function positions(snapshot: { args: string }) {
  const entities = snapshot.args === '' ? [] : snapshot.args.split('\n').map((l) => JSON.parse(l));
  return Object.fromEntries(
    entities.map(({ entity_id, component_states }) => {
      const position = component_states[0]?.properties.find(({ name }) => name === 'Position');
      return [entity_id, position && JSON.parse(position.value)];
    }),
  );
}

/** Speaks the JSON protocol, and shares no code with the server. It keeps all that it receives. */
export class WireClient {
  readonly snapshots = [];
  /** Every line that is not a snapshot. */
  readonly lines = [];
  isClosed = false;
  /** From the reply to a `hello` connection's login. */
  session;
  readonly #changed = new EventEmitter().setMaxListeners(0);
  readonly #taken = new Set();
  #partial = '';

  private constructor(
    readonly socket,
    readonly write: (bytes: string | Uint8Array) => void,
  ) {}

  static async connect(ports: { tcp: number; http: number }, options: WireOptions = {}) {
    const web = options.transport === 'websocket';
    const socket = web
      ? new WebSocket(`ws://127.0.0.1:${ports.http}`)
      : connect({ host: '127.0.0.1', port: ports.tcp, noDelay: true });
    const client = new WireClient(socket, (bytes) => socket[web ? 'send' : 'write'](bytes));
    onTestFinished(() => client.close());
    if (web) socket.on('message', (bytes) => client.#receive(String(bytes)));
    else socket.setEncoding('utf8').on('data', (text) => client.#receiveStream(text));
    socket.on('error', () => {});
    socket.on('close', () => {
      client.isClosed = true;
      client.#changed.emit('change');
    });
    await once(socket, web ? 'open' : 'connect');
    if (options.hello) await client.request('hello', { version: 1, encoding: 'json' });
    return client;
  }

  /** An `arg` that is not a string or null is sent as JSON. */
  send(request: string, arg: unknown = null, extra = {}) {
    const text = arg === null || typeof arg === 'string' ? arg : JSON.stringify(arg);
    this.write(`${JSON.stringify({ id: -1, request, arg: text, ...extra })}\r\n`);
  }

  request(request: string, arg: unknown = null) {
    this.send(request, arg);
    return this.next(request);
  }

  /** The oldest line of that name that has not been taken yet. */
  next(request: string) {
    return this.until(() => {
      const line = this.lines.find((each) => each.request === request && !this.#taken.has(each));
      this.#taken.add(line);
      return line;
    });
  }

  async logIn(name: string) {
    const credentials = { user_name: name, password: PASSWORD };
    await this.request('register_user', credentials);
    const reply = await this.request('authenticate', credentials);
    if (reply.result !== 'ok') throw new Error(`${name} could not log in: ${reply.args}`);
    this.session = reply.session;
    return reply;
  }

  update(...lines: string[]) {
    this.send('update_entity_states', lines.join('\n'));
  }

  /** Registers an entity, places it, and waits until it is in a snapshot. Returns its id. */
  async spawn(x = 0, y = 0, z = 0): Promise<string> {
    const { args: id } = await this.request('register_entity');
    this.update(entityLine(id, x, y, z));
    await this.sees((seen) => seen[id]);
    return id;
  }

  /** Waits for a new snapshot whose positions match, and returns them. */
  sees(matches: (seen: ReturnType<typeof positions>) => unknown = () => true) {
    let index = this.snapshots.length;
    return this.until(() => {
      while (index < this.snapshots.length) {
        const seen = positions(this.snapshots[index++]);
        if (matches(seen)) return seen;
      }
    });
  }

  /** Waits for `count` more snapshots. */
  async ticks(count: number) {
    const target = this.snapshots.length + count;
    await this.until(() => this.snapshots.length >= target);
  }

  async closed() {
    await this.until(() => this.isClosed);
  }

  /** Resolves with the first truthy result of `check`. Fails if the connection closes first. */
  async until(check: () => unknown) {
    for (;;) {
      const found = check();
      if (found) return found;
      if (this.isClosed) throw new Error(`Closed after ${JSON.stringify(this.lines.at(-1))}`);
      await once(this.#changed, 'change');
    }
  }

  close() {
    if (this.socket instanceof WebSocket) this.socket.terminate();
    else this.socket.destroy();
  }

  /** Not with readline, which on newer Nodes also ends a line at U+2028. */
  #receiveStream(text: string) {
    const lines = text.split('\n');
    lines[0] = this.#partial + lines[0];
    this.#partial = lines.pop();
    for (const line of lines) this.#receive(line);
  }

  #receive(text: string) {
    const line = JSON.parse(text);
    (line.request === SNAPSHOT ? this.snapshots : this.lines).push(line);
    this.#changed.emit('change');
  }
}
