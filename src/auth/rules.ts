import { Refusal } from '../refusal.js';
import { MAX_STORED_NAME, tidyName } from '../storage/names.js';

/** All lengths count code points. */
const MAX_NAME = 64;
const MIN_PASSWORD = 8;
export const MAX_PASSWORD = 1024;

/** Controls, lone surrogates, line breaks, and marks that reorder the text around a name. */
const FORBIDDEN_IN_NAME = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/u;
const VISIBLE = /[^\s\p{Default_Ignorable_Code_Point}]/u;

export function longerThan(text: string, limit: number): boolean {
  // A code point is one or two units, so only text near the limit has to be counted.
  return text.length > limit && (text.length > 2 * limit || [...text].length > limit);
}

export function checkNewName(name: string): void {
  checkLoginName(name);
  const tidy = tidyName(name);
  if (!VISIBLE.test(tidy) || longerThan(tidy, MAX_NAME) || FORBIDDEN_IN_NAME.test(tidy)) {
    throw invalidName();
  }
}

export function checkNewPassword(password: string): void {
  checkLoginPassword(password);
  if (!longerThan(password, MIN_PASSWORD - 1)) throw invalidPassword();
}

/** Only bounds the work: an imported name need not follow the rules, and may arrive decomposed. */
export function checkLoginName(name: string): void {
  if (longerThan(name, 4 * MAX_STORED_NAME)) throw invalidName();
}

/** Only bounds the work: an imported password may be short. */
export function checkLoginPassword(password: string): void {
  if (longerThan(password, MAX_PASSWORD)) throw invalidPassword();
}

function invalidName(): Refusal {
  const rule = `A name has 1 to ${MAX_NAME} characters, and no control characters`;
  return new Refusal('invalid_user_name', rule);
}

function invalidPassword(): Refusal {
  const rule = `A password has ${MIN_PASSWORD} to ${MAX_PASSWORD} characters`;
  return new Refusal('invalid_password', rule);
}
