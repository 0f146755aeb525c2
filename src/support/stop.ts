/** Why work ended early. "cancelled" is internal: a race was lost, or a slice of time ran out. */
export type StopReason = "timeout" | "interrupted" | "oracle-budget" | "cancelled";

/** The reason carried by every AbortSignal here. Work that is aborted throws it. */
export class Stopped extends Error {
  override readonly name = "Stopped";

  constructor(readonly why: StopReason) {
    super(why);
  }
}

/** Runs `work` under a signal that aborts with `parent`, on `cancel`, and in any case once the work has ended. */
export async function scoped<T>(
  parent: AbortSignal,
  work: (signal: AbortSignal, cancel: (why?: StopReason) => void) => Promise<T>,
): Promise<T> {
  parent.throwIfAborted();
  const controller = new AbortController();
  const forward = (): void => controller.abort(parent.reason);
  const cancel = (why: StopReason = "cancelled"): void => controller.abort(new Stopped(why));
  parent.addEventListener("abort", forward);
  try {
    return await work(controller.signal, cancel);
  } finally {
    parent.removeEventListener("abort", forward);
    cancel();
  }
}

/** Gives `work` at most `ms`, and yields undefined if that was not enough. */
export function within<T>(
  ms: number,
  parent: AbortSignal,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T | undefined> {
  return scoped(parent, async (signal, cancel) => {
    const timer = ms < 2 ** 31 ? setTimeout(cancel, ms) : undefined;
    try {
      return await work(signal);
    } catch (error) {
      if (signal.aborted && !parent.aborted && error instanceof Stopped) return undefined;
      throw error;
    } finally {
      clearTimeout(timer);
    }
  });
}

/**
 * Runs all entrants at once and yields the first result that is not undefined. An error ends the race.
 * The others are cancelled, and have ended by the time this returns.
 */
export function race<T>(
  parent: AbortSignal,
  entrants: readonly ((signal: AbortSignal) => Promise<T | undefined>)[],
): Promise<T | undefined> {
  return scoped(parent, async (signal, cancel) => {
    let outcome: { result: T } | { error: unknown } | undefined;
    const run = async (entrant: (typeof entrants)[number]): Promise<void> => {
      try {
        const result = await entrant(signal);
        if (result === undefined) return;
        outcome ??= { result };
      } catch (error) {
        outcome ??= { error };
      }
      cancel();
    };
    await Promise.all(entrants.map(run));
    if (outcome && "error" in outcome) throw outcome.error;
    return outcome?.result;
  });
}

/** Settles as `promise` does, or throws as soon as the signal aborts. */
export function abortable<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    else signal.addEventListener("abort", abort, { once: true });
    void promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

/** Waits, or throws as soon as the signal aborts. */
export async function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const elapsed = new Promise<void>((resolve) => (timer = setTimeout(resolve, milliseconds)));
  await abortable(elapsed, signal).finally(() => clearTimeout(timer));
}

/** A browser has only the slower of the two. */
const nextTask: (task: () => void) => unknown = globalThis.setImmediate ?? setTimeout;

/** Lets timers and messages in, then throws if the signal has aborted. Long loops call it every few milliseconds. */
export async function yieldControl(signal: AbortSignal): Promise<void> {
  await new Promise<void>((resolve) => nextTask(resolve));
  signal.throwIfAborted();
}
