import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type Client, defineRoom, defineServer, Room } from '@colyseus/core';
import { WebSocketTransport } from '@colyseus/ws-transport';
import { HOST, ROOM_SIZE, TICK } from '../constants.js';
import { defineState, MOVE, MOVE_BYTES, ROOM } from './colyseus-state.js';

const { Player, State } = defineState(process.env.FIELDS === 'quantized');

class Arena extends Room {
  override maxClients = ROOM_SIZE;
  override patchRate = TICK;
  override state = new State();

  override onCreate(): void {
    this.onMessageBytes(MOVE, (client: Client, bytes: Buffer) => this.move(client, bytes));
  }

  override onJoin(client: Client): void {
    this.state.players.set(client.sessionId, new Player());
  }

  override onLeave(client: Client): void {
    this.state.players.delete(client.sessionId);
  }

  /** Checks what Tickwarden checks: the shape, the owner, and that the numbers are finite. */
  private move(client: Client, bytes: Buffer): void {
    const player = this.state.players.get(client.sessionId);
    if (!player || bytes.length !== MOVE_BYTES) return;
    for (let at = 0; at < MOVE_BYTES; at += 4) {
      if (!Number.isFinite(bytes.readFloatLE(at))) return;
    }
    player.x = bytes.readFloatLE(0);
    player.y = bytes.readFloatLE(4);
    player.z = bytes.readFloatLE(8);
    player.qx = bytes.readFloatLE(12);
    player.qy = bytes.readFloatLE(16);
    player.qz = bytes.readFloatLE(20);
    player.qw = bytes.readFloatLE(24);
  }
}

const server = createServer();
await defineServer({
  transport: new WebSocketTransport({ server }),
  rooms: { [ROOM]: defineRoom(Arena) },
  greet: false,
}).listen(0, HOST);
console.log(JSON.stringify({ ports: { tcp: (server.address() as AddressInfo).port } }));
