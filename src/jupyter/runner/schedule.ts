import { EventEmitter, once } from "node:events";
import { ConnectionLost } from "../client/kernel.js";
import type { Machine } from "./machines.js";

/** How often a job may lose its connection to a machine that is otherwise sound, and still be tried again. */
const reconnections = 2;

export interface Schedule<Job> {
  readonly machines: readonly Machine[];
  /** How many jobs each machine runs at once. */
  readonly slots: number;
  readonly signal: AbortSignal;
  /** May be called again for one job, so an attempt that throws must have changed nothing. */
  attempt(job: Job, machine: Machine): Promise<void>;
  /** The job failed on a sound machine, so it would fail anywhere. */
  onFailure(job: Job, error: unknown): void;
  onMachineLost(machine: Machine, why: string): void;
}

/** Spreads jobs over machines, and moves them off a machine that is lost. Yields the jobs that were left undone. */
export async function schedule<Job>(jobs: readonly Job[], plan: Schedule<Job>): Promise<Job[]> {
  const waiting = [...jobs];
  const lost = new Set<Machine>();
  const connectionsLost = new Map<Job, number>();
  const attempts = new EventEmitter().setMaxListeners(0);
  let running = 0;

  async function isSound(machine: Machine): Promise<boolean> {
    const fault = lost.has(machine) ? undefined : await machine.fault();
    if (fault !== undefined && !lost.has(machine)) {
      lost.add(machine);
      plan.onMachineLost(machine, fault);
    }
    return !lost.has(machine);
  }

  function mayRetry(job: Job, error: unknown): boolean {
    if (!(error instanceof ConnectionLost)) return false;
    const count = (connectionsLost.get(job) ?? 0) + 1;
    connectionsLost.set(job, count);
    return count <= reconnections;
  }

  async function attempt(job: Job, machine: Machine): Promise<void> {
    running++;
    try {
      await plan.attempt(job, machine);
    } catch (error) {
      // A server that shuts down first interrupts its kernels, so even a failed cell may be the machine's doing.
      if (!plan.signal.aborted && (await isSound(machine)) && !mayRetry(job, error)) plan.onFailure(job, error);
      else waiting.unshift(job);
    }
    running--;
    attempts.emit("end");
  }

  /** An idle slot stays while any job runs, since that job may come back. */
  async function fillSlot(machine: Machine): Promise<void> {
    while (!lost.has(machine) && !plan.signal.aborted && waiting.length + running > 0) {
      const job = waiting.shift();
      await (job === undefined ? once(attempts, "end") : attempt(job, machine));
    }
  }

  const slots = { length: Math.min(plan.slots, jobs.length) };
  await Promise.all(
    plan.machines.map(
      async (machine) => (await isSound(machine)) && Promise.all(Array.from(slots, () => fillSlot(machine))),
    ),
  );
  return waiting;
}
