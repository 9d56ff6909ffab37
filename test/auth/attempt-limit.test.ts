import { expect, it } from 'vitest';
import { AttemptLimit } from '#src/auth/attempt-limit';
import { networkOf } from '#src/network-of';

it('allows an address its attempts again a minute after the first', () => {
  const limit = new AttemptLimit(2);
  const times = [0, 1, 2, 59_999, 60_000, 60_001, 60_002];
  const allowed = times.filter((now) => limit.allow('192.0.2.1', now));
  expect(allowed).toEqual([0, 1, 60_000, 60_001]);
});

it('forgets the oldest address rather than grow past its capacity', () => {
  const limit = new AttemptLimit(1, 2);
  for (const address of ['192.0.2.1', '192.0.2.2', '192.0.2.3']) limit.allow(address, 0);
  expect(limit.allow('192.0.2.2', 1)).toBe(false);
  expect(limit.allow('192.0.2.1', 1)).toBe(true);
});

it.each([
  ['192.0.2.1', '192.0.2.1'],
  ['::ffff:192.0.2.1', '192.0.2.1'],
  ['2001:db8::1', '2001:db8:0:0::/64'],
  ['2001:0DB8:0:0:a:b:c:d', '2001:db8:0:0::/64'],
  ['2001:db8::1:2:3:4:5', '2001:db8:0:1::/64'],
  ['fe80::1%eth0', 'fe80:0:0:0::/64'],
  ['::1', '0:0:0:0::/64'],
])('counts %s as %s', (address, network) => {
  expect(networkOf(address)).toBe(network);
});
