import { playerName } from '../servers/accounts.js';
import { BinaryClient } from './binary-client.js';
import { ClassicClient } from './classic-client.js';
import type { Client, Fail } from './client.js';
import { joinColyseus } from './colyseus-client.js';
import { FloorClient } from './floor-client.js';
import { TcpConnection } from './tcp-connection.js';

const OVER_TCP = { binary: BinaryClient, classic: ClassicClient, floor: FloorClient };
/** Fewer than a listening socket's backlog holds. */
const AT_ONCE = 250;

export type ClientKind = keyof typeof OVER_TCP | 'colyseus';

export async function joinAll(
  kind: ClientKind,
  port: number,
  count: number,
  fail: Fail,
): Promise<Client[]> {
  if (kind === 'colyseus') return joinColyseus(port, count, fail);
  const clients: Client[] = [];
  while (clients.length < count) {
    const batch = Array.from({ length: Math.min(AT_ONCE, count - clients.length) }, (_, index) =>
      OVER_TCP[kind].join(new TcpConnection(port, fail), playerName(clients.length + index)),
    );
    clients.push(...(await Promise.all(batch)));
  }
  return clients;
}
