import type { Method } from "../method.js";
import { formulaGuessing } from "./guessing.js";

/** The methods that guess an oracle's formula. */
export const formulaMethods: readonly Method[] = [formulaGuessing];
