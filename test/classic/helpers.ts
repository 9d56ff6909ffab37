import { vi } from 'vitest';
import { Switchboard } from '#src/gateway/switchboard';
import type { TestServer } from '../support/server.js';
import { PASSWORD, type WireClient } from '../support/wire-client.js';

export const TRANSPORTS = ['tcp', 'websocket'] as const;

export const credentials = (user_name: string, password = PASSWORD) => ({ user_name, password });

export const line = (request: string, arg: string | null = null) =>
  `${JSON.stringify({ id: -1, request, arg })}\r\n`;

/** The next `count` replies after `send`, each as `request result args`. */
export async function repliesTo(client: WireClient, count: number, send: () => unknown) {
  const start = client.lines.length;
  await send();
  await client.until(() => client.lines.length >= start + count);
  return client.lines
    .slice(start)
    .map(({ request, result, args }) => `${request} ${result} ${args}`);
}

/** Returns once a snapshot shows the effect of everything that the client has sent. */
export async function settle(client: WireClient) {
  await client.request('register_entity');
  return client.sees();
}

export async function registerEntities(client: WireClient, count: number): Promise<string[]> {
  const requests = Array.from({ length: count }, () => client.request('register_entity'));
  return (await Promise.all(requests)).map(({ args }) => args);
}

/** A game's own component, with a value of that many characters. */
export const cargo = (size: number, character = 'x') => ({
  name: 'Cargo',
  properties: [{ name: 'Load', value: character.repeat(size) }],
});

/** Tells every listener that so many seconds have passed. */
export async function passSeconds({ server }: TestServer, seconds: number) {
  const receive = vi.spyOn(Switchboard.prototype, 'receive');
  await server.running.parts.collectTraffic();
  const [switchboard] = receive.mock.contexts;
  receive.mockRestore();
  for (const listener of switchboard.listeners.values()) {
    for (let i = 0; i < seconds; i++) listener.cast({ type: 'second_passed' });
  }
}

export const connections = ({ server }: TestServer) => server.running.parts.connections();

export const stampsOf = (client: WireClient) =>
  client.snapshots.map(({ time_stamp }) => time_stamp);

export const strictlyRising = (numbers: number[]) => [...new Set(numbers)].sort((a, b) => a - b);
