/**
 * Hands messages to a handler one at a time, in order.
 *
 * An idle mailbox delivers on the sender's stack, so the common case costs a function call and no
 * promise. A message waits only while the handler is running, or has returned a pending promise.
 */
export class Mailbox<M> {
  #waiting: M[] = [];
  #head = 0;
  #state: 'busy' | 'idle' | 'closed' = 'busy';

  constructor(
    private readonly capacity: number,
    private readonly handle: (message: M) => void | Promise<void>,
    private readonly onError: (error: unknown) => void,
  ) {}

  get depth(): number {
    return this.#waiting.length - this.#head;
  }

  /** Returns false, and keeps nothing, when the mailbox is full. */
  post(message: M): boolean {
    if (this.#state === 'idle') {
      if (this.#deliver(message)) this.open();
    } else if (this.#state === 'busy') {
      if (this.depth >= this.capacity) return false;
      this.#waiting.push(message);
    }
    return true;
  }

  /** Starts or resumes delivery. A new mailbox holds its messages until this is called. */
  open(): void {
    while (this.depth > 0) {
      if (!this.#deliver(this.#shift())) return;
    }
    if (this.#state === 'busy') this.#state = 'idle';
  }

  close(): void {
    this.#state = 'closed';
    this.#waiting = [];
    this.#head = 0;
  }

  #shift(): M {
    const message = this.#waiting[this.#head++] as M;
    if (this.#head * 2 >= this.#waiting.length) {
      this.#waiting = this.#waiting.slice(this.#head);
      this.#head = 0;
    }
    return message;
  }

  /** Returns whether the handler is done with the message. */
  #deliver(message: M): boolean {
    this.#state = 'busy';
    try {
      const work = this.handle(message);
      if (!(work instanceof Promise)) return true;
      work.then(() => this.open(), this.onError);
    } catch (error) {
      this.onError(error);
    }
    return false;
  }
}
