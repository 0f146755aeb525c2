// The program that uses a session as a library, and whose own functions are the oracles. It speaks as a host does,
// but we can neither kill it nor see what it runs.
import { Mutex } from "../../../support/mutex.js";
import type { Basis } from "../../assumptions/basis.js";
import type { Provider } from "../provider.js";
import { Fault } from "../runner.js";
import { hostRunner, sendCalls, type Callee } from "./batch.js";
import type { Connection } from "./connection.js";
import type { Description } from "./protocol.js";
import { faultOfThrown } from "./thrown.js";

interface State {
  readonly lastCell?: string;
  snapshot?: string;
}

export class Caller {
  /** In a notebook, the name of the latest cell that ran anything but our commands. */
  lastCell?: string;
  private readonly mutex = new Mutex();
  private readonly watched: (() => Promise<void>)[] = [];

  constructor(private readonly connection: Connection) {}

  /** Undefined if the caller has no function of this name. */
  async provider(name: string, signal: AbortSignal): Promise<Provider | undefined> {
    const description = await this.describe(name, signal);
    if (!description) return undefined;
    const { definition = "", version, snapshot } = description;
    const state: State = { lastCell: this.lastCell, snapshot: snapshot?.digest };
    const retake = async (): Promise<void> => {
      state.snapshot = undefined;
      state.snapshot = (await this.describe(name, signal))?.snapshot?.digest;
    };
    if (snapshot) this.watched.push(retake);
    const doubts = (earlier: Basis): string | undefined => doubtsAbout(earlier.state as State | undefined, state, name);
    const callee: Callee = { id: 0, name, description, faultOf: (thrown) => faultOfThrown(thrown, "threw") };
    const hint = `To get Python's own lists, sets, mappings and records, set ${name}.native = True.`;
    return {
      fingerprint: definition,
      basis: { definition, version: version && `${name} ${version}`, state, isDurable: () => false, doubts },
      runner: (shape) =>
        hostRunner(
          description,
          shape,
          (job) =>
            this.mutex.run(job.signal, async () => {
              await sendCalls(this.connection, callee, { ...job, timeout: 2 ** 31 - 1 }, true);
            }),
          hint,
        ),
    };
  }

  /** Waits for the calls in progress. What they have changed, such as a cache, is no reason for doubt. */
  async endRequest(): Promise<void> {
    await this.mutex.idle();
    for (const retake of this.watched.splice(0)) await retake().catch(() => undefined);
  }

  private describe(name: string, signal: AbortSignal): Promise<Description | undefined> {
    return this.mutex.run(signal, async () => {
      const answer = await this.connection.exchange({ kind: "describe", id: 0, name, snapshot: true }, {});
      if (answer instanceof Fault) throw answer.about(`The function ${name}`);
      if (answer.thrown) throw faultOfThrown(answer.thrown, "threw").about(`Looking up ${name}`);
      return (answer.result ?? undefined) as Description | undefined;
    });
  }
}

function doubtsAbout(then: State | undefined, now: State, name: string): string | undefined {
  if (!then) return "the solver was restarted";
  if (then.lastCell !== now.lastCell) return `${now.lastCell} ran`;
  if (now.snapshot === undefined) return `the data that ${name} uses cannot be compared`;
  return then.snapshot === now.snapshot ? undefined : `the data that ${name} uses changed`;
}
