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

/** This runs at every start, in V8's interpreter, where `concat` is many times quicker than `flat` or spreading. */
const join = (...parts: readonly (Bytes | number)[]): Bytes => ([] as number[]).concat(...parts);
/** LEB128, valid as both signed and unsigned. */
const integer = (n: number): Bytes => (n < 64 ? [n] : join((n & 127) | 128, integer(n >> 7)));
const sized = (bytes: Bytes): Bytes => join(integer(bytes.length), bytes);
const name = (text: string): Bytes => sized(text.split("").map((letter) => letter.charCodeAt(0)));
const section = (id: number, items: readonly Bytes[]): Bytes => join(id, sized(join(integer(items.length), ...items)));
const LOCALS = Array.from({ length: 128 }, (_, i) => (i % 2 === 0 ? LOCAL_GET : i >> 1));
const locals = (from: number, to: number): Bytes => LOCALS.slice(2 * from, 2 * to);

/** A signature is a letter for the result, then one for each parameter. */
function functionType(signature: string): Bytes {
  const types = signature.split("").map((letter) => TYPES[letter]);
  return join(0x60, sized(types.slice(1)), sized(signature[0] === "v" ? [] : [types[0]]));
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
  const entry = (field: string, description: Bytes): Bytes => join(name("env"), name(field), description);
  const imports = [
    entry("table", [1, 0x70, 0, 0]),
    entry("tag", join(4, 0, integer(tagType))),
    ...imported.map(([field], i) => entry(field, join(0, integer(tagType + 1 + i)))),
  ];
  const functions = signatures.map((_, i) => integer(2 * i + 1));
  const exports = signatures.map((s, i) => join(name(`invoke_${s}`), 0, integer(imported.length + i)));
  const bodies = signatures.map((s, i) => sized(join(1, 1, TYPES.i, body(s, i), END)));
  return new Uint8Array(
    join(
      [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(TYPE, types.map(functionType)),
      section(IMPORT, imports),
      section(FUNCTION, functions),
      section(EXPORT, exports),
      section(CODE, bodies),
    ),
  );
}

/** Passes its arguments on to entry i of the table. */
function forwarder(signature: string, i: number): Bytes {
  return join(locals(0, signature.length), I32_CONST, integer(i), CALL_INDIRECT, integer(2 * i + 1), 0);
}

/** sp = stackSave(); try { return table[index](...arguments) } catch { stackRestore(sp); setThrew(1, 0); return 0 } */
function trampoline(signature: string, i: number): Bytes {
  const sp = signature.length;
  return join(
    [CALL, STACK_SAVE, LOCAL_SET, sp],
    join(TRY, TYPES[signature[0]] ?? 0x40, locals(1, sp), LOCAL_GET, 0, CALL_INDIRECT, integer(2 * i), 0),
    [CATCH, 0, LOCAL_GET, sp, CALL, STACK_RESTORE, I32_CONST, 1, I32_CONST, 0, CALL, SET_THREW],
    join(ZEROS[signature[0]], END),
  );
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

/** Prepares to instantiate Z3 with Emscripten's `imports`, but for the trampolines. */
export function instantiateWithTrampolines(imports: Imports): (z3: object) => Instance {
  const names = Object.keys(imports.env).filter((field) => field.startsWith("invoke_"));
  const signatures = names.map((field) => field.slice("invoke_".length));
  const forwarders = new wasm.Module(assemble(signatures, {}, forwarder));
  const trampolines = new wasm.Module(assemble(signatures, RUNTIME, trampoline));

  // Z3 imports the trampolines and they import Z3's table. Forwarders, filled in last, break the circle.
  const tag = new wasm.Tag({ parameters: [] });
  const table = new wasm.Table({ element: "anyfunc", initial: names.length });
  const env: Record<string, unknown> = {
    ...imports.env,
    ...new wasm.Instance(forwarders, { env: { table, tag } }).exports,
  };
  for (const field of THROWERS) env[field] = throwing(new wasm.Exception(tag, []), env[field]);
  return (z3) => {
    const instance = new wasm.Instance(z3, { ...imports, env });
    const runtime = { ...instance.exports, table: instance.exports.__indirect_function_table, tag };
    const { exports } = new wasm.Instance(trampolines, { env: runtime });
    names.forEach((field, i) => table.set(i, exports[field]));
    return instance;
  };
}
