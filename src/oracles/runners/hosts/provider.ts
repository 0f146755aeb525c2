// A function in a host as an oracle, and what its answers rest on.
import { Diagnostic } from "../../../support/diagnostic.js";
import { digest } from "../../../support/digest.js";
import { printTerm } from "../../../terms/printing/print.js";
import type { Basis } from "../../assumptions/basis.js";
import type { Code } from "../../code.js";
import type { Provider } from "../provider.js";
import { hostRunner, type Callee } from "./batch.js";
import { dependenciesOf } from "./dependencies.js";
import { fingerprintOf } from "./fingerprint.js";
import type { Host } from "./host.js";
import type { Description } from "./protocol.js";

/** The state of a host, as far as the answers of one function could depend on it. */
interface State {
  /** The code with effects that its process has run, and which process that is. */
  readonly effects: readonly Code[];
  readonly life: number;
  /** How many times a file has changed. */
  readonly revision: number;
  /** The runs that made its definition. */
  readonly definers: readonly Code[];
  /** The code that is in the middle of running, and asks about it. */
  readonly asker?: Code;
  snapshot?: Description["snapshot"];
}

export class HostedFunctions {
  private readonly changes = { count: 0, latest: "" };
  /** The callees of the state that the host was last asked for. */
  private readonly known = new WeakMap<Code, Map<string, { callee: Callee; at: readonly Code[]; life: number }>>();
  /** The states to read again when the `smto.ask` that is being served ends. */
  private readonly watched: (() => Promise<void>)[] = [];

  constructor(private readonly host: Host) {}

  /** Puts all answers so far in doubt. `reason` reads on from "because". */
  doubt(reason: string): void {
    this.changes.count++;
    this.changes.latest = reason;
  }

  /**
   * Brings the host to the state that `at` leaves. With `snapshot`, or within `smto.ask`, it also reads the data that the
   * function can reach, so that code which drives the solver can be shown to have changed none of it.
   */
  async provider(
    code: Code,
    name: string,
    at: readonly Code[],
    signal: AbortSignal,
    snapshot = false,
  ): Promise<Provider> {
    const { host } = this;
    const asker = host.driving;
    const callee = await this.calleeOf(code, name, at, snapshot || asker !== undefined, signal);
    const { description } = callee;
    const { definition, definers } = definitionOf(name, code);
    const stale = definers.find(({ isStale }) => isStale);
    if (stale) {
      const message = `${name} depends on the model or solution that ${stale.name} read, which is out of date.`;
      throw new Diagnostic("no-solution", message, { hint: `Run the query above ${stale.name} again.` });
    }
    const effects = at.filter(({ inert }) => !inert);
    const state: State = {
      effects,
      life: host.life.count,
      revision: this.changes.count,
      definers,
      asker,
      snapshot: description.snapshot,
    };
    if (asker && state.snapshot)
      this.watched.push(async () => {
        state.snapshot = undefined;
        state.snapshot = (await host.describe(code, name, at, true, signal)).snapshot;
      });
    const basis: Basis = {
      definition,
      version: description.version && `${name} ${description.version}`,
      state,
      isDurable: () => effects.length === 0 && host.watch.isEmpty,
      doubts: (earlier) => this.doubts(earlier, state),
    };
    const { truth } = host.runtime;
    const hint =
      truth &&
      `To get ${code.family === "python" ? "Python" : "JavaScript"}'s own lists, sets, mappings and records, set ${name}.native = ${truth}.`;
    return {
      get fingerprint() {
        return fingerprintOf(name, code);
      },
      basis,
      isIntact: () => effects.length === 0 || basis.version !== undefined || host.life.count === state.life,
      runner: (shape) => hostRunner(description, shape, (job) => host.call(callee, at, job), hint),
    };
  }

  /** What the calls themselves change, such as a cache, is no reason for doubt. So a request ends with new snapshots. */
  async endRequest(): Promise<void> {
    for (const retake of this.watched.splice(0)) await retake().catch(() => undefined);
  }

  private async calleeOf(
    code: Code,
    name: string,
    at: readonly Code[],
    snapshot: boolean,
    signal: AbortSignal,
  ): Promise<Callee> {
    const { host } = this;
    const callees = this.known.get(code) ?? new Map();
    const old = callees.get(name);
    if (old && !snapshot && old.life === host.life.count && host.isAt(old.at) && host.isAt(at)) return old.callee;
    const description = await host.describe(code, name, at, snapshot, signal);
    const callee: Callee = { id: code.id, name, description, faultOf: (thrown) => host.faultOf(thrown, code.source) };
    if (!snapshot) this.known.set(code, callees.set(name, { callee, at, life: host.life.count }));
    return callee;
  }

  private doubts(basis: Basis, now: State): string | undefined {
    const then = basis.state as State | undefined;
    if (!then) return basis.isDurable() && now.effects.length === 0 ? undefined : "the session was restarted";
    if (then.revision !== now.revision) return this.changes.latest;
    const asker = now.asker ?? then.asker;
    const [before, after] = [then, now].map(({ effects }) => effects.filter((code) => code !== asker));
    const added = after.filter((code) => !before.includes(code));
    const removed = before.find((code) => !after.includes(code));
    const culprit = added.find(({ isRerun }) => !isRerun);
    if (culprit) return `${culprit.name} ran`;
    if (added.length > 0) return `${added[0].name} ran again after a change above it`;
    if (removed) return `${removed.name} is no longer in force above`;
    if (then.life !== now.life && then.effects.length > 0) {
      return `${after[0]?.name ?? asker?.name} ran again in a new process, as ${this.host.life.ending}`;
    }
    const isQuiet = [then, now].every((state) => state.asker?.inert ?? true);
    if (asker && !isQuiet && !isUnchanged(then, now)) return `${asker.name} ran`;
    const redefined = this.host.watch.opaque ? now.definers.find((code) => !then.definers.includes(code)) : undefined;
    return redefined && `${redefined.name} ran`;
  }
}

/** Between two requests of one cell, equal snapshots will do. Across its start or end, no library may be involved. */
function isUnchanged(then: State, now: State): boolean {
  if (!then.snapshot || then.snapshot.digest !== now.snapshot?.digest) return false;
  return then.asker === now.asker || now.snapshot.closed;
}

const definitions = new WeakMap<Code, Map<string, ReturnType<typeof definitionOf>>>();

/** A digest of the inert statements that the function is made of. What any other does shows in the host's state. */
function definitionOf(name: string, code: Code): { definition: string; definers: Code[] } {
  const known = definitions.get(code) ?? new Map();
  if (known.has(name)) return known.get(name);
  const dependencies = dependenciesOf(name, code);
  const parts = dependencies.flatMap(({ code: owner, statement: { inert, text, uses } }) => {
    const records = uses.flatMap((used) => [...(owner.records.get(used) ?? [])]);
    return [
      inert ? text : "",
      ...records.map(([symbol, term]) => `${symbol.name} ${printTerm(term, { share: true })}`),
    ];
  });
  const definers = [...new Set(dependencies.map((it) => it.code))];
  const made = { definition: digest(name, code.family, ...parts.filter(Boolean)), definers };
  definitions.set(code, known.set(name, made));
  return made;
}
