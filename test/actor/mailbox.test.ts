import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Deferred } from '#src/actor/index';
import { Mailbox } from '#src/actor/mailbox';
import { settle } from './toys.js';

test('under any load, a mailbox is a bounded queue served one message at a time', async () => {
  const steps = fc.array(fc.constantFrom('quick', 'slow', 'finish'), {
    maxLength: 80,
    size: 'max',
  });
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 8 }), steps, async (capacity, steps) => {
      const handled = [];
      let work: Deferred | undefined;
      const handle = (message) => {
        handled.push(message);
        work = message.step === 'slow' ? new Deferred() : undefined;
        return work?.promise;
      };
      const errors = [];
      const mailbox = new Mailbox(capacity, handle, (error) => errors.push(error));
      mailbox.open();

      const model = { waiting: [], handled: [], busy: false };
      for (const [index, step] of steps.entries()) {
        if (step === 'finish') {
          model.busy = false;
          work?.resolve();
          await settle();
        } else {
          const fits = model.waiting.length < capacity;
          if (fits) model.waiting.push({ index, step });
          expect(mailbox.post({ index, step })).toBe(fits);
        }
        while (!model.busy && model.waiting.length > 0) {
          model.handled.push(model.waiting.shift());
          model.busy = model.handled.at(-1).step === 'slow';
        }
        expect(mailbox.depth).toBe(model.waiting.length);
      }
      expect(handled).toEqual(model.handled);
      expect(errors).toEqual([]);
    }),
  );
});

test('a message that a handler posts to its own mailbox waits for the handler to return', () => {
  const journal = [];
  const handle = (n) => {
    journal.push(`begin ${n}`);
    if (n === 1) mailbox.post(2);
    journal.push(`end ${n}`);
  };
  const mailbox = new Mailbox(10, handle, (error) => journal.push(error));
  mailbox.open();
  mailbox.post(1);
  expect(journal).toEqual(['begin 1', 'end 1', 'begin 2', 'end 2']);
});

test('a closed mailbox forgets what was waiting and delivers nothing more', () => {
  const journal = [];
  const note = (entry) => void journal.push(entry);
  const mailbox = new Mailbox(10, note, note);
  mailbox.post('early');
  mailbox.close();
  mailbox.open();
  mailbox.post('late');
  expect(journal).toEqual([]);
  expect(mailbox.depth).toBe(0);
});
