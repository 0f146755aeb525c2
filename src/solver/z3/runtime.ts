import { createRequire } from "node:module";
import { writeAll } from "../../support/process/blocking.js";
import { RESET } from "../process.js";
import { instantiateWithTrampolines } from "./trampolines.js";
import type { Imports, Instance, Memory } from "./webassembly.js";

/** Z3's C API, with the memory behind it. */
export interface Runtime {
  readonly api: Instance["exports"];
  readonly memory: Memory;
}

type Emscripten = (options: {
  print(line: string): void;
  instantiateWasm(imports: Imports, done: (instance: Instance, module: object) => void): object;
}) => Promise<unknown>;

/**
 * Starts z3-solver's build without the package's own wrappers, whose `eval_smtlib2_string` frees its input too early
 * and starts a thread for every call. All that can be done without the code is done before it arrives.
 */
export function startZ3(code: Promise<object>): Promise<Runtime> {
  const start = createRequire(import.meta.url)("z3-solver/build/z3-built.js") as Emscripten;
  return new Promise((resolve, reject) => {
    let runtime: Runtime;
    start({
      print: (line) => writeAll(2, `${line}\n`),
      instantiateWasm(imports, done) {
        const instantiate = instantiateWithTrampolines(imports);
        const finish = (module: object): void => {
          const instance = instantiate(module);
          runtime = { api: instance.exports, memory: imports.env.memory as Memory };
          done(instance, module);
        };
        code.then(finish).catch(reject);
        return {};
      },
    }).then(() => resolve(runtime), reject);
  });
}

/** Runs SMT-LIB scripts, one after another. */
export class Interpreter {
  private context: number;
  private isUsed = false;

  constructor(private readonly z3: Runtime) {
    this.context = this.newContext();
  }

  /** The reply includes its final NUL, and is valid until the next call. `onStart` is told which context will run. */
  run(script: Buffer, onStart?: (context: number) => void): Uint8Array {
    const { api, memory } = this.z3;
    const resets = script.toString("latin1", 0, RESET.length) === RESET;
    if (resets) this.reset();
    const commands = script.subarray(resets ? RESET.length : 0);
    this.isUsed ||= commands.length > 0;
    onStart?.(this.context);
    const heap = new Uint8Array(memory.buffer);
    const input = api.malloc(commands.length + 1) >>> 0;
    heap.set(commands, input);
    heap[input + commands.length] = 0;
    const output = api.Z3_eval_smtlib2_string(this.context, input) >>> 0;
    api.free(input);
    return heap.subarray(output, heap.indexOf(0, output) + 1);
  }

  /** Unlike Z3's own reset, this also forgets parameters, a pending interrupt and whatever that left half done. */
  private reset(): void {
    if (!this.isUsed) return;
    this.z3.api.Z3_del_context(this.context);
    this.context = this.newContext();
    this.isUsed = false;
  }

  private newContext(): number {
    const { api } = this.z3;
    api.Z3_global_param_reset_all();
    const config = api.Z3_mk_config();
    const context = api.Z3_mk_context_rc(config);
    api.Z3_del_config(config);
    api.set_noop_error_handler(context);
    return context;
  }
}
