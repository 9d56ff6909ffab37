import { EventEmitter, once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { Session } from 'node:inspector/promises';

/** Profiles every running thread through the inspector, which needs no flag in the workers. */
export class Profiler {
  readonly #session = new Session();
  /** Thread ids, by inspector session. */
  readonly #workers = new Map<string, string>();
  /** Emits each worker's answer under its session's id. */
  readonly #answers = new EventEmitter();

  async start(): Promise<void> {
    const session = this.#session;
    session.connect();
    session.on('NodeWorker.attachedToWorker', ({ params }) => {
      this.#workers.set(params.sessionId, params.workerInfo.workerId);
    });
    session.on('NodeWorker.detachedFromWorker', ({ params }) => {
      this.#workers.delete(params.sessionId);
      this.#answers.emit(params.sessionId);
    });
    session.on('NodeWorker.receivedMessageFromWorker', ({ params }) => {
      const { id, result } = JSON.parse(params.message);
      if (id !== undefined) this.#answers.emit(params.sessionId, result);
    });
    await session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
    for (const method of ['Profiler.enable', 'Profiler.start']) {
      await session.post(method);
      for (const worker of this.#workers.keys()) await this.#ask(worker, method);
    }
  }

  async save(prefix: string): Promise<void> {
    const write = (thread: string, profile: unknown): Promise<void> =>
      writeFile(`${prefix}-${thread}.cpuprofile`, JSON.stringify(profile));
    await write('main', (await this.#session.post('Profiler.stop')).profile);
    for (const [worker, thread] of this.#workers) {
      const result = await this.#ask(worker, 'Profiler.stop');
      if (result?.profile) await write(`worker-${thread}`, result.profile);
    }
  }

  async #ask(sessionId: string, method: string): Promise<{ profile?: unknown } | undefined> {
    const answered = once(this.#answers, sessionId);
    const message = JSON.stringify({ id: 1, method });
    await this.#session.post('NodeWorker.sendMessageToWorker', { sessionId, message });
    return (await answered)[0];
  }
}
