// The least that a Node server can do for this load: read and discard, and write one ready buffer
// to every socket each tick.
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { FLOOR_FRAME_BYTES, HOST, TICK } from '../constants.js';

const frame = Buffer.alloc(FLOOR_FRAME_BYTES);
const sockets = new Set<Socket>();

const server = createServer({ noDelay: true }, (socket) => {
  sockets.add(socket);
  socket.on('error', () => {}).on('close', () => sockets.delete(socket));
  socket.resume();
});
server.listen(0, HOST, () => {
  console.log(JSON.stringify({ ports: { tcp: (server.address() as AddressInfo).port } }));
});
setInterval(() => {
  for (const socket of sockets) socket.write(frame);
}, TICK);
