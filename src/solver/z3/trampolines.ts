// Z3's build makes every call that may throw through a JavaScript function `invoke_SIGNATURE`, which catches C++
// exceptions. Leaving WebAssembly and entering it again costs more than most of those calls, so here the same
// trampolines are assembled as WebAssembly.
import { wasm, type Imports, type Instance } from "./webassembly.js";

type Bytes = readonly number[];

const TYPES: Readonly<Record<string, number>> = { i: 0x7f, j: 0x7e, f: 0x7d, d: 0x7c };
/** For each result type, the instruction that gives its zero. */
const ZEROS: Readonly<Record<string, Bytes>> = {
  v: [],
  i: [0x41, 0],
  j: [0x42, 0],
  f: [0x43, 0, 0, 0, 0],
  d: [0x44, 0, 0, 0, 0, 0, 0, 0, 0],
};
const [TRY, CATCH, END, CALL, CALL_INDIRECT, LOCAL_GET, LOCAL_SET, I32_CONST] = [6, 7, 11, 16, 17, 32, 33, 65];
const [TYPE, IMPORT, FUNCTION, EXPORT, CODE] = [1, 2, 3, 7, 10];
const THROWERS = ["__cxa_throw", "__cxa_rethrow", "__resumeException"];
/** The functions of Z3's that a trampoline calls, with their signatures. */
const RUNTIME = { emscripten_stack_get_current: "i", _emscripten_stack_restore: "vi", setThrew: "vii" };
const [STACK_SAVE, STACK_RESTORE, SET_THREW] = [0, 1, 2];

/** LEB128, valid as both signed and unsigned. */
const integer = (n: number): Bytes => (n < 64 ? [n] : [(n & 127) | 128, ...integer(n >> 7)]);
const sized = (bytes: Bytes): Bytes => [...integer(bytes.length), ...bytes];
const vector = (items: readonly Bytes[]): Bytes => [...integer(items.length), ...items.flat()];
const name = (text: string): Bytes => sized([...Buffer.from(text)]);
const section = (id: number, items: readonly Bytes[]): Bytes => [id, ...sized(vector(items))];
const locals = (from: number, to: number): Bytes =>
  Array.from({ length: to - from }, (_, i) => [LOCAL_GET, from + i]).flat();

/** A signature is a letter for the result, then one for each parameter. */
function functionType([result, ...parameters]: string): Bytes {
  return [0x60, ...sized(parameters.map((type) => TYPES[type])), ...sized(result === "v" ? [] : [TYPES[result]])];
}

/**
 * A module that exports `invoke_SIGNATURE(index, ...arguments)` for each signature. It imports a table, the exception
 * tag and `runtime`. Type 2i is that of the i-th callee, and type 2i + 1 that of its trampoline.
 */
function assemble(
  signatures: readonly string[],
  runtime: Readonly<Record<string, string>>,
  body: (signature: string, i: number) => Bytes,
): Uint8Array {
  const imported = Object.entries(runtime);
  const types = [...signatures.flatMap((s) => [s, `${s[0]}i${s.slice(1)}`]), "v", ...Object.values(runtime)];
  const tagType = 2 * signatures.length;
  const entry = (field: string, ...description: Bytes): Bytes => [...name("env"), ...name(field), ...description];
  return Uint8Array.from([
    ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...section(TYPE, types.map(functionType)),
    ...section(IMPORT, [
      entry("table", 1, 0x70, 0, 0),
      entry("tag", 4, 0, ...integer(tagType)),
      ...imported.map(([field], i) => entry(field, 0, ...integer(tagType + 1 + i))),
    ]),
    ...section(
      FUNCTION,
      signatures.map((_, i) => integer(2 * i + 1)),
    ),
    ...section(
      EXPORT,
      signatures.map((s, i) => [...name(`invoke_${s}`), 0, ...integer(imported.length + i)]),
    ),
    ...section(
      CODE,
      signatures.map((s, i) => sized([1, 1, TYPES.i, ...body(s, i), END])),
    ),
  ]);
}

/** Passes its arguments on to entry i of the table. */
function forwarder(signature: string, i: number): Bytes {
  return [...locals(0, signature.length), I32_CONST, ...integer(i), CALL_INDIRECT, ...integer(2 * i + 1), 0];
}

/** sp = stackSave(); try { return table[index](...arguments) } catch { stackRestore(sp); setThrew(1, 0); return 0 } */
function trampoline(signature: string, i: number): Bytes {
  const sp = signature.length;
  return [
    ...[CALL, STACK_SAVE, LOCAL_SET, sp],
    ...[TRY, TYPES[signature[0]] ?? 0x40, ...locals(1, sp), LOCAL_GET, 0, CALL_INDIRECT, ...integer(2 * i), 0],
    ...[CATCH, 0, LOCAL_GET, sp, CALL, STACK_RESTORE, I32_CONST, 1, I32_CONST, 0, CALL, SET_THREW],
    ...[...ZEROS[signature[0]], END],
  ];
}

/** Has a C++ exception travel as `exception`. Anything else, such as an abort, passes every trampoline by. */
function throwing(exception: unknown, thrower: unknown): (...args: number[]) => void {
  return (...args) => {
    try {
      (thrower as (...args: number[]) => void)(...args);
    } catch (error) {
      throw error instanceof Error && "excPtr" in error ? exception : error;
    }
  };
}

/** Instantiates Z3 with Emscripten's `imports`, but for the trampolines. */
export function instantiateWithTrampolines(z3: object, imports: Imports): Instance {
  const names = Object.keys(imports.env).filter((field) => field.startsWith("invoke_"));
  const signatures = names.map((field) => field.slice("invoke_".length));
  const link = (bytes: Uint8Array, env: Imports[string]): Instance["exports"] =>
    new wasm.Instance(new wasm.Module(bytes), { env }).exports;

  // Z3 imports the trampolines and they import Z3's table. Forwarders, filled in last, break the circle.
  const tag = new wasm.Tag({ parameters: [] });
  const table = new wasm.Table({ element: "anyfunc", initial: names.length });
  const env = { ...imports.env, ...link(assemble(signatures, {}, forwarder), { table, tag }) };
  for (const field of THROWERS) env[field] = throwing(new wasm.Exception(tag, []), env[field]);
  const instance = new wasm.Instance(z3, { ...imports, env });
  const runtime = { ...instance.exports, table: instance.exports.__indirect_function_table, tag };
  const trampolines = link(assemble(signatures, RUNTIME, trampoline), runtime);
  names.forEach((field, i) => table.set(i, trampolines[field]));
  return instance;
}
