/** Runs asynchronous jobs one after another, in order. One that fails holds up none of the rest. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();
  #unfinished = 0;

  get idle(): boolean {
    return this.#unfinished === 0;
  }

  take<T>(job: () => Promise<T>): Promise<T> {
    const finish = (): void => {
      this.#unfinished--;
    };
    this.#unfinished++;
    const done = this.#last.then(job);
    this.#last = done.then(finish, finish);
    return done;
  }
}
