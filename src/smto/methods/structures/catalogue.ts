import type { Method } from "../method.js";

/** The methods for strings, sequences, arrays and datatypes. */
export const structureMethods: readonly Method[] = [];
