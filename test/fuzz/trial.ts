import type { Output } from "../../src/session/outputs.js";
import type { Judge } from "../support/z3.js";
import type { SpaceOracle } from "./spaces.js";
import type { Twin } from "./twins.js";

/** What a batch of problems may call. */
export interface Oracles {
  readonly twins: readonly Twin[];
  readonly listed: readonly SpaceOracle[];
}

/** One random problem. */
export interface Trial {
  readonly text: string;
  /** Its oracles' source, for the report of a fault. */
  readonly code: readonly string[];
  /** The verdict in the outputs or, starting with "wrong", what brute force or native Z3 finds wrong with it. */
  judge(outputs: readonly Output[], z3: Judge): Promise<string>;
}
