// An SMT-LIB string is a sequence of code points up to U+2FFFF, in which surrogates are characters like any other.
// In a JavaScript string two of them would fuse, so they are kept in plane 16, which SMT-LIB does not use.

export const MAX_CODE = 0x2ffff;

const PLANE_16 = 0x100000;
const ASTRAL = /[\ud800-\udfff]/;

function isSurrogate(code: number): boolean {
  return code >= 0xd800 && code <= 0xdfff;
}

export function characterOf(code: number): string {
  return String.fromCodePoint(isSurrogate(code) ? PLANE_16 + code : code);
}

export function codeOf(character: string): number {
  const code = character.codePointAt(0) as number;
  return isSurrogate(code - PLANE_16) ? code - PLANE_16 : code;
}

export function codesOf(text: string): number[] {
  return Array.from(text, codeOf);
}

/** The number of characters, which is less than `length` if some take two UTF-16 units. */
export function lengthOf(text: string): number {
  return ASTRAL.test(text) ? [...text].length : text.length;
}

/** As `slice`, but counting characters. */
export function sliceOf(text: string, start: number, end?: number): string {
  return ASTRAL.test(text) ? [...text].slice(start, end).join("") : text.slice(start, end);
}
