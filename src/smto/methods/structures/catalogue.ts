import type { Method } from "../method.js";
import { structuralEnumeration } from "./finite.js";
import { structuralSearch } from "./evolution.js";

/** The methods for strings, sequences, arrays and datatypes. */
export const structureMethods: readonly Method[] = [structuralEnumeration, structuralSearch];
