import { NotPlainJsonError, toPlainJson } from '../game/plain-json.js';
import type { Data } from '../game/types.js';
import { isRecord } from '../protocol/json.js';

/**
 * JSON that game code edits in place: a channel's state, or a player's data.
 *
 * Handing the value out marks it as touched, and only what was touched is serialised again, so a
 * tick pays for the players that it looked at and not for all of them.
 */
export class Document {
  #value: Data | undefined;
  #touched = false;

  constructor(
    /** The value as of the last `settle`. */
    public json: string,
    private readonly path: string,
    private readonly maxBytes: number,
    private readonly onTouch?: () => void,
  ) {}

  get value(): Data {
    this.#value ??= JSON.parse(this.json) as Data;
    this.touch();
    return this.#value;
  }

  set value(value: Data) {
    if (!isRecord(value)) throw new NotPlainJsonError(`${this.path} must be an object`);
    this.#value = value;
    this.touch();
  }

  touch(): void {
    if (this.#touched || !this.#value) return;
    this.#touched = true;
    this.onTouch?.();
  }

  /** Brings `json` up to date, and returns whether it changed. Throws `NotPlainJsonError`. */
  settle(): boolean {
    if (!this.#touched) return false;
    const before = this.json;
    this.json = toPlainJson(this.#value, this.path, this.maxBytes);
    this.#touched = false;
    return this.json !== before;
  }
}
