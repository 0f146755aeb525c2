import { writeAll } from "../../../support/process/blocking.js";
import { killGroup } from "../../../support/process/group.js";

const POLL = 50;

/** What the runtime itself takes, in megabytes. */
const OVERHEAD = 128;

/** Call it off the main thread, which may be spinning in users' code. The heap's limit does not cover buffers. */
export function keepWatch(parent: number): void {
  const limit = (Number(process.env.SMTO_ORACLE_MEMORY) + OVERHEAD) * 2 ** 20;
  setInterval(() => {
    const exhausted = process.memoryUsage.rss() > limit;
    if (exhausted) writeAll(2, "out of memory\n");
    if (exhausted || process.ppid !== parent) killGroup(process.pid);
  }, POLL);
}
