// The thread in which Z3 solves. It is sent Z3's code, and from then on only reads scripts and writes replies.
import { parentPort, type MessagePort } from "node:worker_threads";
import { readSome, writeAll } from "../../support/process/blocking.js";
import { Progress, SCRATCH_BYTES, type Attachment } from "./progress.js";
import { Interpreter, startZ3, type Runtime } from "./runtime.js";
import { endProcess } from "./thread.js";

const port = parentPort as MessagePort;

/** The parent sends one script at a time, so a NUL is always the last byte of a read. */
function* scripts(): Generator<Buffer> {
  const buffer = Buffer.allocUnsafe(1 << 16);
  let chunks: Buffer[] = [];
  for (let length = readSome(0, buffer); length > 0; length = readSome(0, buffer)) {
    chunks.push(Buffer.from(buffer.subarray(0, length)));
    if (buffer[length - 1] !== 0) continue;
    yield Buffer.concat(chunks).subarray(0, -1);
    chunks = [];
  }
}

function serve(z3: Runtime): void {
  const progress = new Progress();
  const attachment: Attachment = {
    progress: progress.buffer,
    memory: z3.memory,
    scratch: z3.api.malloc(SCRATCH_BYTES),
  };
  port.postMessage(attachment);
  const interpreter = new Interpreter(z3);
  let request = 0;
  for (const script of scripts()) {
    const output = interpreter.run(script, (context) => progress.begin(++request, context));
    progress.finish(request);
    writeAll(1, output);
  }
}

// Z3 throws C++ exceptions routinely, and each would record a stack.
Error.stackTraceLimit = 0;
startZ3(new Promise((received) => port.once("message", received)))
  .then(serve)
  .then(() => endProcess(), endProcess);
