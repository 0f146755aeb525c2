import { externalSolver, nativeZ3 } from "./external.js";
import type { Backend } from "./process.js";
import { SolverSession } from "./session.js";
import type { Solver, Solvers } from "./solver.js";
import { bundledZ3 } from "./z3/backend.js";

/** How long an idle solver is kept, unless it is the last one. */
const SPARE_MS = 30_000;

class Pool implements Solvers {
  private readonly all = new Set<SolverSession>();
  /** The most recently used, and so the warmest, is last. */
  private readonly idle: SolverSession[] = [];
  private readonly trimmer = setTimeout(() => this.trim(), SPARE_MS).unref();
  private closed = false;

  constructor(private readonly backend: Backend) {}

  acquire(): Solver {
    // A session is taken only on first use, so that a lease which is never used holds none.
    let held: SolverSession | undefined;
    const session = (): SolverSession => (held ??= this.take());
    return {
      check: (query, signal) => session().check(query, signal),
      valuesOf: (terms, signal) => session().valuesOf(terms, signal),
      simplify: (term, signal, options) => session().simplify(term, options?.eliminateQuantifiers ?? false, signal),
      release: () => {
        if (held) this.takeBack(held);
        held = undefined;
      },
    };
  }

  warm(): void {
    if (this.all.size > 0 || this.closed) return;
    const session = this.open();
    session.warm();
    this.idle.push(session);
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.trimmer);
    await Promise.all([...this.all].map((session) => session.close()));
  }

  /** One that has just lost a race may still be starting, or recovering from its interrupt. */
  private take(): SolverSession {
    const ready = this.idle.findLastIndex((session) => session.isReady);
    return this.idle.splice(ready, 1).at(0) ?? this.open();
  }

  private open(): SolverSession {
    const session = new SolverSession(this.backend);
    this.all.add(session);
    if (this.closed) void session.close();
    return session;
  }

  private takeBack(session: SolverSession): void {
    this.idle.push(session);
    if (!this.closed) this.trimmer.refresh();
  }

  private trim(): void {
    for (const session of this.idle.splice(0, this.idle.length - 1)) {
      this.all.delete(session);
      void session.close();
    }
  }
}

/**
 * `choice` is "wasm" for the bundled Z3; "z3" or "cvc5" for that program on PATH; or the command line of any SMT-LIB
 * solver. By default it is the Z3 that SMTO_Z3 names or, if that is empty or cannot start, the bundled one.
 * No process starts until one is needed, and a chosen one that cannot start throws a Diagnostic.
 */
export function openSolvers(choice = ""): Solvers {
  return new Pool(backendFor(choice.trim()));
}

function backendFor(choice: string): Backend {
  if (choice) return choice === "wasm" ? bundledZ3 : externalSolver(choice);
  const path = process.env.SMTO_Z3;
  return path ? nativeZ3(path, bundledZ3) : bundledZ3;
}
