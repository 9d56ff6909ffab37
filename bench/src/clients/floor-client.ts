import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { FLOOR_FRAME_BYTES } from '../constants.js';
import { BinaryClient } from './binary-client.js';
import type { Client } from './client.js';
import type { TcpConnection } from './tcp-connection.js';

/** Sends what a binary player sends. What comes back means nothing, and is only counted. */
export class FloorClient extends BinaryClient {
  static override async join(connection: TcpConnection): Promise<Client> {
    const client = new FloorClient(connection, randomUUID(), 'floor');
    connection.onBytes = (bytes) => {
      client.snapshots.add(bytes.length / FLOOR_FRAME_BYTES);
    };
    await once(connection.socket, 'connect');
    return client;
  }
}
