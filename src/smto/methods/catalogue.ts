import { enumeration } from "./enumeration.js";
import { formulaMethods } from "./formulas/catalogue.js";
import { localSearch } from "./local.js";
import type { Method } from "./method.js";
import { structureMethods } from "./structures/catalogue.js";

/** The search methods of `auto`. Those that ask for an opening get it in this order. */
export const methods: readonly Method[] = [...structureMethods, ...formulaMethods, enumeration, localSearch];
