// Z3 as a process. Scripts arrive on standard input and replies leave on standard output, each ending in NUL.
// A second thread solves. This one loads Z3's code while that one starts, and then stands by to interrupt it.
import { loadCode } from "./code.js";
import { startSolvingThread } from "./thread.js";
import { watch } from "./watchdog.js";

// Ctrl-C and Jupyter's interrupt reach the whole process group. What they stop is for the parent to decide.
process.on("SIGINT", () => {});
const thread = startSolvingThread();
const module = loadCode();
thread.postMessage(module);
watch(thread, module);
