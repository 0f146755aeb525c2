// A kernel for a toy language, to test the protocol without the solver. Each line is a word and its argument.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Execution, Interpreter, Output } from "../../src/jupyter/interpreter.js";
import { serveKernel } from "../../src/jupyter/server/serve.js";
import { abortable } from "../../src/support/stop.js";

const ran: string[] = [];
const children: ReturnType<typeof spawn>[] = [];
let stale: string[] = [];

const text = (value: unknown) => ({ "text/plain": typeof value === "string" ? value : JSON.stringify(value) });

function wordsFor(execution: Execution, output: Output, signal: AbortSignal): Record<string, (arg: string) => unknown> {
  return {
    print: (arg) => output.stream("stdout", `${arg}\n`),
    warn: (arg) => output.stream("stderr", `${arg}\n`),
    show: (arg) => output.display(text(arg), "shown"),
    update: (arg) => output.update(text(arg), "shown"),
    give: (arg) => output.result(text(arg)),
    ran: () => output.result(text(ran.slice(0, -1))),
    execution: () => output.result(text(execution)),
    cwd: () => output.result(text(process.cwd())),
    stale: (arg) => (stale = arg.split(" ")),
    sleep: (arg) => abortable(sleep(Number(arg)), signal),
    // Blocks the thread once the cell has ended, so that what arrives meanwhile is all noticed at once.
    stall: (arg) => setImmediate(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Number(arg))),
    hang: () => new Promise(() => {}),
    reject: () => void Promise.reject(new Error("stray")),
    die: () => process.exit(3),
    spawn() {
      children.push(spawn(process.execPath, ["-e", "setTimeout(() => {}, 60000)"]));
      output.result(text(children.at(-1)?.pid));
    },
  };
}

const toy: Interpreter = {
  info: {
    implementation: "toy",
    version: "1",
    banner: "Toy",
    language: {
      name: "toy",
      version: "1",
      mimetype: "text/plain",
      file_extension: ".toy",
      codemirror_mode: "text",
      pygments_lexer: "text",
    },
  },
  async execute(execution, output, signal) {
    ran.push(execution.code);
    const words = wordsFor(execution, output, signal);
    for (const line of execution.code.split(/\r?\n/)) {
      const [word, ...rest] = line.split(" ");
      if (word === "fail") return { name: "Failed", message: rest.join(" "), traceback: [`failed: ${rest.join(" ")}`] };
      await words[word](rest.join(" "));
    }
    return undefined;
  },
  evaluate: async (expression) => ({ data: text(JSON.parse(expression)) }),
  complete(code, cursor) {
    const start = code.slice(0, cursor).lastIndexOf(" ") + 1;
    return { start, end: cursor, matches: [{ text: `${code.slice(start, cursor)}!`, kind: "keyword" }] };
  },
  inspect(code, cursor, detail) {
    if (code === "bug") throw new TypeError("a bug");
    return code ? text([code.slice(0, cursor), detail]) : undefined;
  },
  isComplete: (code) => (code.endsWith("\\") ? { status: "incomplete", indent: "  " } : { status: "complete" }),
  staleCells: () => stale,
  async close() {
    await Promise.all(children.map((child) => child.kill() && once(child, "exit")));
  },
};

await serveKernel(process.argv[2], toy);
