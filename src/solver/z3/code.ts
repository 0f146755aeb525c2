// Z3's code as a WebAssembly module. V8 compiles each function when it is first called, which is most of the time of
// an easy problem. So the functions that nearly every run needs are compiled once, and saved as machine code.
//
// Node has no API for that, but V8 has two intrinsics. Where they are missing, or the file was made by another V8 or
// for another processor, V8 says so and the module is compiled as usual.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import { packagePath } from "../../support/paths.js";
import { wasm } from "./webassembly.js";

/** They are set one by one on a running V8, which then only complains of one that it does not know. */
const FLAGS = [
  // A run uses a small part of Z3's 30 MB of code.
  "--wasm-lazy-compilation",
  "--wasm-lazy-validation",
  // With V8's default, a fiftieth of this, short runs spend more time optimizing Z3 than running it.
  "--wasm-tiering-budget=100000000",
  "--allow-natives-syntax",
];

export function loadCode(): object {
  const bytes = prepare();
  return restore(bytes) ?? new wasm.Module(bytes);
}

/** Saves the machine code of every function that `exercise` calls, unless there is such a file that can be used. */
export async function saveCode(exercise: (module: object) => Promise<void>): Promise<void> {
  const bytes = prepare();
  const serialize = intrinsic("SerializeWasmModule(a)");
  if (!serialize || restore(bytes)) return;
  // Only optimized code is saved, and it is valid only under the flags in force at that moment.
  setFlagsFromString("--no-liftoff");
  const module = new wasm.Module(bytes);
  await exercise(module);
  for (const flag of ["--liftoff", "--wasm-tier-up", "--wasm-dynamic-tiering"]) setFlagsFromString(flag);
  const draft = `${fileFor(bytes)}.${process.pid}`;
  writeFileSync(draft, new Uint8Array(serialize(module) as ArrayBuffer));
  renameSync(draft, fileFor(bytes));
}

function prepare(): Uint8Array {
  const bytes = withoutNames(readFileSync(createRequire(import.meta.url).resolve("z3-solver/build/z3-built.wasm")));
  for (const flag of FLAGS) setFlagsFromString(flag);
  return bytes;
}

/** The module up to the end of its data section. The 5 MB after that only name its functions, for debuggers. */
function withoutNames(bytes: Uint8Array): Uint8Array {
  const [HEADER_BYTES, DATA_SECTION] = [8, 11];
  let at = HEADER_BYTES;
  for (let section = 0; section !== DATA_SECTION && at < bytes.length;) {
    section = bytes[at++];
    let size = 0;
    for (let scale = 1, more = true; more; scale *= 128) {
      more = bytes[at] >= 128;
      size += (bytes[at++] % 128) * scale;
    }
    at += size;
  }
  return bytes.subarray(0, at);
}

/** V8 does not check that the code is that of this module, so the name tells builds of Z3 apart. */
function fileFor(bytes: Uint8Array): string {
  return packagePath(`dist/z3.${bytes.length}.${process.platform}-${process.arch}.code`);
}

function restore(bytes: Uint8Array): object | undefined {
  try {
    const { buffer } = readFileSync(fileFor(bytes));
    return intrinsic("DeserializeWasmModule(a, b)")?.(buffer, bytes);
  } catch {
    return undefined;
  }
}

function intrinsic(call: string): ((...args: unknown[]) => object | undefined) | undefined {
  try {
    return new Function("a", "b", `return %${call}`) as (...args: unknown[]) => object | undefined;
  } catch {
    return undefined;
  }
}
