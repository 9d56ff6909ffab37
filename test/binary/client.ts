import { EventEmitter, once } from 'node:events';
import { connect } from 'node:net';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { FRAME, FrameSplitter, textFrame } from '#src/protocol/frames';
import { PASSWORD } from '../support/wire-client.js';
import { SnapshotReader } from './reader.js';

/** A binary client as docs/binary.md describes one, whose socket a test can pause. */
export async function connectBinary(ports, transport: string) {
  const web = transport === 'websocket';
  const socket = web
    ? new WebSocket(`ws://127.0.0.1:${ports.http}`)
    : connect({ host: '127.0.0.1', port: ports.tcp, noDelay: true });
  const write = (bytes: Uint8Array) => socket[web ? 'send' : 'write'](bytes);
  const drop = () => socket[web ? 'terminate' : 'destroy']();
  onTestFinished(() => void drop());

  const reader = new SnapshotReader();
  const arrivals = new EventEmitter();
  const splitter = new FrameSplitter(Number.POSITIVE_INFINITY, (frame) => {
    if (splitter.encoding === 'json' || frame[0] === FRAME.text) {
      const envelope = JSON.parse(
        String(frame[0] === FRAME.text ? Buffer.from(frame.subarray(1)) : frame),
      );
      splitter.encoding = 'binary';
      arrivals.emit(envelope.request, envelope);
    } else {
      const length = Buffer.alloc(4);
      length.writeUInt32LE(frame.length);
      reader.read(Buffer.concat([length, frame]));
      arrivals.emit('snapshot');
    }
  });
  socket.on(web ? 'message' : 'data', (bytes) => splitter.push(bytes));
  const next = async (name: string) => (await once(arrivals, name))[0];
  const request = (name: string, arg?: unknown) => {
    write(
      textFrame(JSON.stringify({ request: name, arg: JSON.stringify(arg) }), splitter.encoding),
    );
    return next(name);
  };
  await once(socket, web ? 'open' : 'connect');
  await request('hello', { version: 1, encoding: 'binary' });
  return {
    socket,
    reader,
    write,
    drop,
    next,
    request,
    async logIn(user_name: string) {
      await request('register_user', { user_name, password: PASSWORD });
      return (await request('authenticate', { user_name, password: PASSWORD })).session;
    },
    async sees(matches: (entities) => unknown = () => true) {
      do await next('snapshot');
      while (!matches(reader.entities));
      return reader.entities;
    },
  };
}
