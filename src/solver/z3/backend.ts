import type { Writable } from "node:stream";
import { packagePath } from "../../support/paths.js";
import { Child, helperEnvironment } from "../../support/process/child.js";
import { SolverProcess, type Backend } from "../process.js";
import { CONTROL } from "./progress.js";

/** The Z3 that ships with the package, as WebAssembly. */
export const bundledZ3: Backend = {
  isZ3: true,
  keepsParameters: false,
  start() {
    const child = new Child({
      command: [process.execPath, packagePath("dist/z3.cjs")],
      stdio: ["pipe", "pipe", "pipe", "pipe"],
      env: helperEnvironment(),
    });
    const interrupt = (request: number): void => {
      (child.process.stdio[CONTROL] as Writable).write(new Uint8Array(Int32Array.of(request).buffer));
    };
    return new SolverProcess(child, { trailer: "\0", mark: /\0$/, interrupt });
  },
};
