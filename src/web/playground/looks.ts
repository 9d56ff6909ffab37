import type { Entity } from '../../client/browser.js';
import { shorten } from './words.js';

const NAME_PROPERTY = /^((user|player|display|nick)_?)?name$/i;
const LABEL_COMPONENT = /label|name/i;
const MAX_CAPTION = 24;

/** The name that one of its components carries, as in `Label.text` or `Profile.PlayerName`. */
export function nameOf({ components }: Entity): string | undefined {
  for (const [component, properties] of Object.entries(components)) {
    for (const [key, value] of Object.entries(properties)) {
      const isLabel = LABEL_COMPONENT.test(component) && /^(text|value)$/i.test(key);
      if (value && (isLabel || NAME_PROPERTY.test(key))) return unquoted(value);
    }
  }
  return undefined;
}

/** UElixir's client writes every property as JSON, so its text comes in quotes. */
function unquoted(value: string): string {
  try {
    return value.startsWith('"') ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

export function caption(text: string): string {
  return shorten(text, MAX_CAPTION);
}

/** The same colour for the same kind, on every screen. The constants keep common kinds apart. */
export function colourOf(kind: string, opacity = 1): string {
  let hue = 316;
  for (let i = 0; i < kind.length; i++) hue = (hue * 329 + kind.charCodeAt(i)) % 360;
  return `oklch(0.78 0.13 ${hue} / ${opacity})`;
}

/** Its turn about the vertical axis, clockwise from +z, in radians. */
export function yawOf({ rotation }: Entity): number | undefined {
  if (!rotation) return undefined;
  const { x, y, z, w } = rotation;
  return Math.atan2(2 * (x * z + w * y), w * w + z * z - x * x - y * y);
}
