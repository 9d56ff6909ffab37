import { shorten } from './words.js';

const MAX_ENTRIES = 200;
const MAX_TEXT = 2000;

export interface Entry {
  readonly id: number;
  readonly type: 'sent' | 'reply' | 'event' | 'error' | 'notice' | 'info';
  readonly title: string;
  readonly text: string;
  /** How many times in a row it has happened. */
  readonly times: number;
}

/** What has happened lately, newest first. */
export class Journal {
  entries: readonly Entry[] = [];

  add(type: Entry['type'], fullTitle: string, fullText = ''): void {
    const [title, text] = [shorten(fullTitle, MAX_TEXT), shorten(fullText, MAX_TEXT)];
    const [last, ...older] = this.entries;
    if (last?.type === type && last.title === title && last.text === text) {
      this.entries = [{ ...last, times: last.times + 1 }, ...older];
    } else {
      const entry = { id: (last?.id ?? 0) + 1, type, title, text, times: 1 };
      this.entries = [entry, ...this.entries].slice(0, MAX_ENTRIES);
    }
  }
}
