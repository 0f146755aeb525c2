// Reads and writes that wait. A descriptor that another process has made non-blocking would otherwise throw EAGAIN.
import { readSync, writeSync } from "node:fs";

const sleeper = new Int32Array(new SharedArrayBuffer(4));

/** Has written all of it when it returns. */
export function writeAll(descriptor: number, data: Uint8Array | string): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let done = 0; done < bytes.length;) done += patiently(() => writeSync(descriptor, bytes, done));
}

/** How many bytes were read: at least one, or none at the end of the input. */
export function readSome(descriptor: number, buffer: NodeJS.ArrayBufferView): number {
  return patiently(() => readSync(descriptor, buffer));
}

function patiently(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(sleeper, 0, 0, 1);
    }
  }
}
