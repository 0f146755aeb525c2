// What the JavaScript host and its module hooks agree on.

/** Starts a specifier that carries a module's text, as an `Inline` in JSON. */
export const CELL = "smto-cell:";

/** With a cell's id, a specifier whose default export lists the user's files that the cell has imported. */
export const FILES = "smto-files:";

export interface Inline {
  readonly url: string;
  readonly source: string;
}

/** The id of the cell that this module is, or was imported for. */
export function cellOf(url: string | undefined): string | undefined {
  return url && /[?&](?:cell|for)=(\d+)$/.exec(url)?.[1];
}

export function isLibrary(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}

/** Every line stays where it was. */
export async function stripTypes(text: string): Promise<string> {
  const { transform } = await import("sucrase");
  return transform(text, { transforms: ["typescript"], disableESTransforms: true }).code;
}
