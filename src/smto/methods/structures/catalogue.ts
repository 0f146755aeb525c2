import type { Method } from "../method.js";
import { structuralEnumeration } from "./listing.js";
import { structuralSearch } from "./mutation.js";

/** The methods for strings, sequences, arrays and datatypes. */
export const structureMethods: readonly Method[] = [structuralEnumeration, structuralSearch];
