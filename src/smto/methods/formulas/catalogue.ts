import type { Method } from "../method.js";

/** The methods that guess an oracle's formula. */
export const formulaMethods: readonly Method[] = [];
