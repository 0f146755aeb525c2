import { checkAllSat } from "./allsat.js";
import { expect } from "./expect/command.js";
import type { Extension } from "./extension.js";

const ALL: readonly Extension[] = [checkAllSat, expect];

/** The commands that the session adds to those of the standards. */
export const extensions: ReadonlyMap<string, Extension> = new Map(ALL.map((entry) => [entry.name, entry]));
