import type { Output } from "../../src/session/outputs.js";
import type { Judge } from "../support/z3.js";
import type { Twin } from "./twins.js";

/** One random problem. */
export interface Trial {
  readonly text: string;
  readonly oracles: readonly Twin[];
  /** The verdict in the outputs or, starting with "wrong", what native Z3 finds wrong with it. */
  judge(outputs: readonly Output[], z3: Judge): Promise<string>;
}
