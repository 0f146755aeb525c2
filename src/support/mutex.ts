import { abortable } from "./stop.js";

/** Lets one piece of work run at a time, in the order of asking. */
export class Mutex {
  private last: Promise<unknown> = Promise.resolve();

  /** Resolves once all the work that has been asked for has ended. */
  async idle(): Promise<void> {
    await this.last;
  }

  /** An abort while waiting gives up the place in the queue. */
  async run<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    const previous = this.last;
    let release!: () => void;
    const ended = new Promise<void>((resolve) => (release = resolve));
    this.last = previous.then(() => ended);
    try {
      await abortable(previous, signal);
      return await work();
    } finally {
      release();
    }
  }
}
