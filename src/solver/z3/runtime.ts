import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { instantiateWithTrampolines } from "./trampolines.js";
import { wasm, type Imports, type Instance, type Memory } from "./webassembly.js";

const require = createRequire(import.meta.url);

/** Z3's C API, with the code and memory behind it. */
export interface Runtime {
  readonly api: Instance["exports"];
  readonly module: object;
  readonly memory: Memory;
}

type Emscripten = (options: {
  print(line: string): void;
  instantiateWasm(imports: Imports, done: (instance: Instance, module: object) => void): Instance["exports"];
}) => Promise<unknown>;

/**
 * Loads z3-solver's build without the package's own wrappers, whose `eval_smtlib2_string` frees its input too early
 * and starts a thread for every call.
 */
export async function loadZ3(): Promise<Runtime> {
  const module = new wasm.Module(readFileSync(require.resolve("z3-solver/build/z3-built.wasm")));
  const start = require("z3-solver/build/z3-built.js") as Emscripten;
  let runtime!: Runtime;
  await start({
    print: console.error,
    instantiateWasm(imports, done) {
      const instance = instantiateWithTrampolines(module, imports);
      runtime = { api: instance.exports, module, memory: imports.env.memory as Memory };
      done(instance, module);
      return instance.exports;
    },
  });
  return runtime;
}

/** A new Z3 context, with every parameter at its default. */
export function newContext({ api }: Runtime): number {
  api.Z3_global_param_reset_all();
  const config = api.Z3_mk_config();
  const context = api.Z3_mk_context_rc(config);
  api.Z3_del_config(config);
  api.set_noop_error_handler(context);
  return context;
}

/** Runs SMT-LIB commands. The reply includes its final NUL, and is valid until the next call. */
export function runScript({ api, memory }: Runtime, context: number, script: Uint8Array): Uint8Array {
  const heap = new Uint8Array(memory.buffer);
  const input = api.malloc(script.length + 1) >>> 0;
  heap.set(script, input);
  heap[input + script.length] = 0;
  const output = api.Z3_eval_smtlib2_string(context, input) >>> 0;
  api.free(input);
  return heap.subarray(output, heap.indexOf(0, output) + 1);
}
