import { bracketing } from "./bracketing.js";
import { covarianceAdaptation } from "./cma.js";
import { differentialEvolution } from "./differential.js";
import { enumeration } from "./enumeration.js";
import { formulaMethods } from "./formulas/catalogue.js";
import { galloping } from "./galloping.js";
import { localSearch } from "./local.js";
import type { Method } from "./method.js";
import { permutationSearch } from "./permutations.js";
import { specialValueSearch } from "./special.js";
import { structureMethods } from "./structures/catalogue.js";
import { trustRegion } from "./trust-region/trust-region.js";

/** The search methods of `auto`. Those that ask for an opening get it in this order. */
export const methods: readonly Method[] = [
  trustRegion,
  bracketing,
  permutationSearch,
  ...structureMethods,
  ...formulaMethods,
  enumeration,
  specialValueSearch,
  localSearch,
  differentialEvolution,
  covarianceAdaptation,
  galloping,
];
