import { threadId } from 'node:worker_threads';
import { Failure, serveThread } from '#src/actor/index';

const overflow = () => 1 + overflow();

serveThread((self, parent, data) => {
  const notes = [];
  const handlers = {
    note: ({ value }) => void notes.push(value),
    report: ({ reply }) => reply({ notes, data, threadId }),
    relay: ({ reply }) => reply(parent.call({ type: 'ask' })),
    refuse: ({ reply }) => reply(Promise.reject(new Failure('sold_out', 'None left'))),
    uncloneable: ({ reply }) => reply(() => {}),
    ignore() {},
    farewell({ reply }) {
      reply('bye');
      self.exit();
    },
    throw() {
      throw new Error('thrown');
    },
    throwLater() {
      setImmediate(() => handlers.throw());
    },
    rejectUnhandled: () => void Promise.reject(new Error('unhandled')),
    exit: () => process.exit(0),
    overflow,
    hang() {
      parent.cast({ type: 'hanging' });
      for (;;);
    },
    block({ gate }) {
      parent.cast({ type: 'hanging' });
      Atomics.wait(gate, 0, 0);
      Atomics.store(gate, 1, 1);
    },
  };
  return {
    start() {
      if (data === 'fail') throw new Error('cannot start');
    },
    receive: (message) => handlers[message.type](message),
    drain: () => parent.cast({ type: 'drained', notes }),
  };
});
