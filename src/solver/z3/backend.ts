import type { Writable } from "node:stream";
import { programPath } from "../../support/paths.js";
import { Child, helperEnvironment } from "../../support/process/child.js";
import { SolverProcess, type Backend } from "../process.js";
import { CONTROL } from "./progress.js";

const V8_FLAGS = [
  // A run uses a small part of Z3's 35 MB of code.
  "--wasm-lazy-compilation",
  "--wasm-lazy-validation",
  // With V8's default, a fiftieth of this, short runs spend more time optimizing Z3 than running it.
  "--wasm-tiering-budget=100000000",
  // In kilobytes. Z3 recurses over deep terms, and a main thread has 8 MB.
  "--stack-size=7000",
];

/** The Z3 that ships with the package, as WebAssembly. */
export const bundledZ3: Backend = {
  isZ3: true,
  keepsParameters: false,
  start() {
    const child = new Child({
      command: [process.execPath, ...V8_FLAGS, programPath("z3")],
      stdio: ["pipe", "pipe", "pipe", "pipe"],
      env: helperEnvironment(),
    });
    const interrupt = (request: number): void => {
      (child.process.stdio[CONTROL] as Writable).write(new Uint8Array(Int32Array.of(request).buffer));
    };
    return new SolverProcess(child, { trailer: "\0", mark: /\0$/, interrupt });
  },
};
