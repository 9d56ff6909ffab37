import type { Point } from './avatar.js';

/** By a key's place and not its letter, so that it is the same four keys on every layout. */
const [UP, DOWN, LEFT, RIGHT] = [
  ['KeyW', 'ArrowUp'],
  ['KeyS', 'ArrowDown'],
  ['KeyA', 'ArrowLeft'],
  ['KeyD', 'ArrowRight'],
] as const;
const WALKING: readonly string[] = [...UP, ...DOWN, ...LEFT, ...RIGHT];

/**
 * Listens until the signal, and returns a function that tells where the held keys point. `claim`
 * is offered each key first. Keys that are typed into a field belong to that field.
 */
export function watchKeys(
  claim: (key: string, isHeld: boolean) => boolean,
  signal: AbortSignal,
): () => Point {
  const held = new Set<string>();
  // A tap that begins and ends between two frames still counts for one.
  const tapped = new Set<string>();
  function press(event: KeyboardEvent): void {
    if (event.target instanceof HTMLInputElement) {
      if (event.code === 'Escape') event.target.blur();
    } else if (isShortcut(event)) {
      // macOS does not report the release of a key while Command is down.
      held.clear();
    } else if (claim(event.code, event.repeat)) {
      event.preventDefault();
    } else if (WALKING.includes(event.code)) {
      event.preventDefault();
      held.add(event.code);
      tapped.add(event.code);
    }
  }
  addEventListener('keydown', press, { signal });
  addEventListener('keyup', ({ code }) => held.delete(code), { signal });
  addEventListener('blur', () => held.clear(), { signal });
  const any = (keys: readonly string[]): number =>
    Number(keys.some((key) => held.has(key) || tapped.has(key)));
  return () => {
    const direction = { x: any(RIGHT) - any(LEFT), z: any(UP) - any(DOWN) };
    tapped.clear();
    return direction;
  };
}

export function isShortcut({ ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  return ctrlKey || metaKey || altKey;
}

export function keyName(code: string): string {
  return code.replace(/^(Key|Digit|Arrow)/, '');
}
