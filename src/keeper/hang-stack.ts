import { Deferred, within } from '../actor/index.js';
import { NAME_THE_AUTHOR } from '../channel/blame.js';

const TIMEOUT = 250;
const QUESTION = `globalThis[Symbol.for('${NAME_THE_AUTHOR}')]?.(), new Error('Stuck').stack`;

/**
 * Asks a thread that is stuck in a loop where it is, and on whose behalf. The inspector's messages
 * interrupt running code, so they see that code's stack and async context. No port is opened.
 */
export async function stackOfStuckThread(threadId: number): Promise<string | undefined> {
  if (!process.features.inspector) return undefined;
  const { Session } = await import('node:inspector');
  const session = new Session();
  const stack = new Deferred<string | undefined>();
  session.connect();
  session.on('NodeWorker.attachedToWorker', ({ params: { sessionId, workerInfo } }) => {
    if (!workerInfo.title.startsWith(`[worker ${threadId}]`)) return;
    const params = { expression: QUESTION };
    const message = JSON.stringify({ id: 1, method: 'Runtime.evaluate', params });
    session.post('NodeWorker.sendMessageToWorker', { sessionId, message });
  });
  session.on('NodeWorker.receivedMessageFromWorker', ({ params }) => {
    const text: string | undefined = JSON.parse(params.message).result?.result?.value;
    stack.resolve(text?.replace(/\n +at <anonymous>:1:\d+/, ''));
  });
  session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
  try {
    return await within(TIMEOUT, stack.promise, () => new Error('No answer'));
  } catch {
    return undefined; // It is stuck in native code.
  } finally {
    // Not from inside the session's own callback, which is where a resolved promise continues.
    setImmediate(() => session.disconnect());
  }
}
