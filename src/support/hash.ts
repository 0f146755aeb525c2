/** FNV-1a, 32 bits. It tells texts apart where nobody is trying to make them collide. */
export function hash(texts: Iterable<string>): number {
  let state = 0x811c9dc5;
  for (const text of texts) {
    for (let i = 0; i < text.length; i++) state = Math.imul(state ^ text.charCodeAt(i), 0x01000193);
    state = Math.imul(state ^ text.length, 0x01000193);
  }
  return state;
}
