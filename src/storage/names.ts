import { createHash } from 'node:crypto';

/** The longest name that the `accounts` table holds, in code points. */
export const MAX_STORED_NAME = 255;

/** A name as it is stored and shown. */
export function tidyName(name: string): string {
  return name.trim().normalize('NFC');
}

/**
 * Equal for names that differ only by case, outer spaces or Unicode form. It is a digest so that
 * no database's collation has a say in which names are the same.
 */
export function nameKey(name: string): string {
  return createHash('sha256').update(foldName(name)).digest('hex');
}

/** What is left of a name without its case, outer spaces and Unicode form. */
export function foldName(name: string): string {
  return foldCase(name.trim().normalize('NFD')).normalize('NFC');
}

/** The round trip unites ß with ss and ς with σ. It would also turn ı, another letter, into i. */
function foldCase(text: string): string {
  return text.replace(/[^ı]+/gu, (part) => part.toLowerCase().toUpperCase().toLowerCase());
}
