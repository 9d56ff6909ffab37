import { expect, it, onTestFinished, vi } from 'vitest';
import { Intake } from '#src/gateway/intake';
import { CONNECTION_LIMITS } from '#src/gateway/limits';
import { Outflow } from '#src/gateway/outflow';
import { Tally } from '#src/gateway/tally';
import { line } from './helpers.js';

it('does not blame a reader for a snapshot that other players made large', () => {
  const connection = {
    buffered: 0,
    send(frames) {
      for (const frame of frames) this.buffered += frame.length;
    },
  };
  const out = new Outflow(connection, { tick: 1 }, new Tally());
  out.snapshot(1, 0, Buffer.alloc(CONNECTION_LIMITS.unsentBytes + 1, 'x'));
  out.flush();
  expect(connection.buffered).toBeGreaterThan(CONNECTION_LIMITS.unsentBytes);
  expect(out.overflowing).toBe(false);

  out.send({ request: 'echo', result: 'ok', args: 'x'.repeat(CONNECTION_LIMITS.unsentBytes) });
  out.flush();
  expect(out.overflowing).toBe(true);
});

it('takes 500 updates a second of 50 entities for a minute, and calls far more a flood', () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => vi.useRealTimers());
  const overflow = vi.fn();
  const intake = new Intake({ offer: () => true, overflow });
  const update = Buffer.from(line('update_entity_states', 'x'.repeat(50 * 400)));
  for (let i = 0; i < 60 * 500; i++) {
    intake.push(update, false);
    vi.advanceTimersByTime(2);
  }
  expect(overflow).not.toHaveBeenCalled();

  for (let sent = 0; sent <= 2 * CONNECTION_LIMITS.byteBurst; sent += update.length) {
    intake.push(update, false);
  }
  expect(overflow).toHaveBeenCalledWith('flooding');
});
