type Listener = (...args: never) => unknown;

/** Listeners by name. One that throws, or rejects, is reported and keeps no other from running. */
export class Emitter<Events extends Record<keyof Events, unknown[]>> {
  /** A list is replaced and never edited, so listeners may come and go during an `emit`. */
  readonly #listeners = new Map<keyof Events, readonly Listener[]>();

  constructor(private readonly report: (error: unknown, name: keyof Events) => void) {}

  /** Returns the function that undoes it. */
  on(name: keyof Events, listener: Listener): () => void {
    const listeners = this.#listeners.get(name) ?? [];
    if (!listeners.includes(listener)) this.#listeners.set(name, [...listeners, listener]);
    return () => this.off(name, listener);
  }

  off(name: keyof Events, listener: Listener): void {
    const rest = this.#listeners.get(name)?.filter((other) => other !== listener);
    if (rest?.length) this.#listeners.set(name, rest);
    else this.#listeners.delete(name);
  }

  has(name: keyof Events): boolean {
    return this.#listeners.has(name);
  }

  emit<Name extends keyof Events>(name: Name, ...args: Events[Name]): void {
    for (const listener of this.#listeners.get(name) ?? []) {
      try {
        const result = listener(...(args as never));
        if (result instanceof Promise) result.catch((error) => this.report(error, name));
      } catch (error) {
        this.report(error, name);
      }
    }
  }
}
