/** A promise with its controls on the outside. Nobody has to listen for its rejection. */
export class Deferred<T = void> {
  resolve!: (value: T | Promise<T>) => void;
  reject!: (error: unknown) => void;
  readonly promise: Promise<T>;

  constructor() {
    this.promise = new Promise<T>((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    this.promise.catch(() => {});
  }
}

/** Settles like `work`, or rejects with `failure()` once `timeout` ms have passed. */
export function within<T>(timeout: number, work: Promise<T>, failure: () => Error): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(failure()), timeout);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
