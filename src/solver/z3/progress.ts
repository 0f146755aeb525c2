import type { Memory } from "./webassembly.js";

/** The descriptor on which the parent sends, as 32-bit numbers, the requests to interrupt. It closes with the parent. */
export const CONTROL = 3;
/** The bytes of Z3's memory that the watchdog gets for a thread record and a stack. */
export const SCRATCH_BYTES = 1 << 16;

/** What the watchdog needs to reach into a running Z3. */
export interface Attachment {
  readonly progress: SharedArrayBuffer;
  readonly memory: Memory;
  readonly scratch: number;
}

const [RUNNING, CONTEXT, FINISHED] = [0, 1, 2];
const [IDLE, HELD] = [0, -1];

/** Which request Z3 is working on, shared with the watchdog so that an interrupt never reaches a later one. */
export class Progress {
  private readonly cells: Int32Array;

  constructor(readonly buffer = new SharedArrayBuffer(12)) {
    this.cells = new Int32Array(buffer);
  }

  /** Requests count from 1. */
  begin(request: number, context: number): void {
    Atomics.store(this.cells, CONTEXT, context);
    Atomics.store(this.cells, RUNNING, request);
  }

  finish(request: number): void {
    while (Atomics.compareExchange(this.cells, RUNNING, request, IDLE) === HELD) {
      Atomics.wait(this.cells, RUNNING, HELD, 1);
    }
    Atomics.store(this.cells, FINISHED, request);
  }

  isFinished(request: number): boolean {
    return Atomics.load(this.cells, FINISHED) >= request;
  }

  /** If the request is running, calls `action`, and keeps the request from finishing meanwhile. */
  whileRunning(request: number, action: (context: number) => void): void {
    if (Atomics.compareExchange(this.cells, RUNNING, request, HELD) !== request) return;
    action(Atomics.load(this.cells, CONTEXT));
    Atomics.store(this.cells, RUNNING, request);
  }
}
