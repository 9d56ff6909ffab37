import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Endpoint } from '#src/transports/unity-transport/endpoint';
import { bytesOf, hexOf, unity } from './clients.js';

const { connect, accept, heartbeat, disconnect } = unity();

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function open() {
  const [sent, closed] = [[], vi.fn()];
  const acceptGuest = vi.fn(() => ({ packet() {}, closed }));
  const endpoint = Object.assign(new Endpoint({ maxHandshakes: 2, onEmpty() {} }), {
    host: { acceptGuest },
  });
  const send = (datagram) => sent.push(hexOf(datagram));
  const receive = (hex: string, port = 1) =>
    endpoint.receive(bytesOf(hex), { address: 'client', port, buffered: 0, send });
  return { sent, closed, acceptGuest, receive };
}

test('handshakes alone earn only accepts, and the oldest and the stale are forgotten', () => {
  const { sent, acceptGuest, receive } = open();
  for (const port of [1, 2, 3]) receive(connect, port);
  receive(heartbeat, 1);
  vi.advanceTimersByTime(30_000);
  receive(heartbeat, 3);
  expect(sent).toEqual([accept, accept, accept]);
  expect(acceptGuest).not.toHaveBeenCalled();
});

test('a quiet guest gets a heartbeat every 500 ms, and is closed after 30 s of silence', () => {
  const { sent, closed, receive } = open();
  receive(connect);
  receive(heartbeat);
  vi.advanceTimersByTime(1000);
  expect(sent).toEqual([accept, heartbeat, heartbeat]);
  receive(heartbeat);
  vi.advanceTimersByTime(29_999);
  expect(closed).not.toHaveBeenCalled();
  vi.advanceTimersByTime(5000);
  expect(closed).toHaveBeenCalledOnce();
  expect(sent.at(-1)).toBe(disconnect);
});
