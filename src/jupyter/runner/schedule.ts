import { EventEmitter, once } from "node:events";
import type { Host } from "./hosts.js";

export interface Schedule<Job> {
  readonly hosts: readonly Host[];
  /** How many jobs each host runs at once. */
  readonly slots: number;
  readonly signal: AbortSignal;
  /** May be called again with another host, so an attempt that throws must have changed nothing. */
  attempt(job: Job, host: Host): Promise<void>;
  /** The job failed on a sound host, so it would fail anywhere. */
  onFailure(job: Job, error: unknown): void;
  onHostLost(host: Host, why: string): void;
}

/** Spreads jobs over hosts, and moves them off a host that is lost. Yields the jobs that were left undone. */
export async function schedule<Job>(jobs: readonly Job[], plan: Schedule<Job>): Promise<Job[]> {
  const waiting = [...jobs];
  const lost = new Set<Host>();
  const attempts = new EventEmitter().setMaxListeners(0);
  let running = 0;

  async function isSound(host: Host): Promise<boolean> {
    const fault = lost.has(host) ? undefined : await host.fault();
    if (fault !== undefined && !lost.has(host)) {
      lost.add(host);
      plan.onHostLost(host, fault);
    }
    return !lost.has(host);
  }

  async function attempt(job: Job, host: Host): Promise<void> {
    running++;
    try {
      await plan.attempt(job, host);
    } catch (error) {
      // A server that shuts down first interrupts its kernels, so even a failed cell may be the host's doing.
      if (!plan.signal.aborted && (await isSound(host))) plan.onFailure(job, error);
      else waiting.unshift(job);
    }
    running--;
    attempts.emit("end");
  }

  /** An idle slot stays while any job runs, since that job may come back. */
  async function fillSlot(host: Host): Promise<void> {
    while (!lost.has(host) && !plan.signal.aborted && waiting.length + running > 0) {
      const job = waiting.shift();
      await (job === undefined ? once(attempts, "end") : attempt(job, host));
    }
  }

  const slots = { length: Math.min(plan.slots, jobs.length) };
  await Promise.all(
    plan.hosts.map(async (host) => (await isSound(host)) && Promise.all(Array.from(slots, () => fillSlot(host)))),
  );
  return waiting;
}
