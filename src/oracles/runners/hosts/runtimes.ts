import { serialize } from "node:v8";
import { Diagnostic } from "../../../support/diagnostic.js";
import { packagePath, programPath } from "../../../support/paths.js";
import { encode } from "../../../terms/codec.js";
import type { Term } from "../../../terms/term.js";
import { findExecutable } from "../executables/find.js";

/** A kind of process that runs users' code. */
export interface Runtime {
  command(): string[];
  /** Present if the host can evaluate terms itself. */
  pack?(term: Term): string;
}

/** How much memory a host may use, in megabytes. */
export function memoryLimit(): number {
  return Math.floor(Number(process.env.SMTO_ORACLE_MEMORY)) || 1024;
}

export const NODE: Runtime = {
  command: () => [process.execPath, `--max-old-space-size=${memoryLimit()}`, "--no-deprecation", programPath("host")],
  pack: (term) => serialize(encode(term)).toString("base64"),
};

export const PYTHON: Runtime = {
  command() {
    const names = process.env.SMTO_PYTHON ? [process.env.SMTO_PYTHON] : ["python3", "python"];
    const python = names.map((name) => findExecutable(name, process.cwd())).find(Boolean);
    if (python) return [python, "-B", packagePath("python/smto/host")];
    throw new Diagnostic("no-python", `Python oracles need ${names[0]}, which is not on PATH.`, {
      hint: "Install Python 3.9 or later, or set the environment variable SMTO_PYTHON to its path.",
    });
  },
};
