import { basename } from "node:path";
import type { Implementation } from "../../../language/commands/actions.js";
import { digest } from "../../../support/digest.js";
import { describeEnding } from "../../../support/process/child.js";
import { abortable } from "../../../support/stop.js";
import type { Value } from "../../../terms/term.js";
import { fixedBasis, type Basis } from "../../assumptions/basis.js";
import type { Provider, Shape } from "../provider.js";
import { Fault, flooded, mapReplies, SLICE, timedOut, type Job, type Runner } from "../runner.js";
import { delphiArgument, standardArgument } from "./arguments.js";
import { fileDigest } from "./find.js";
import type { Launch, Result } from "./protocol.js";
import { LANES, type Launchers } from "./pool.js";
import { readOutput } from "./replies.js";

/** Delphi's oracles use both for an answer. Neither says what the answer is. */
const SUCCESS = [0, 10];

const START_HINTS: Readonly<Record<string, string>> = {
  ENOENT: "If it is a script, check that its #! line names a program that exists, and does not end in CRLF.",
  ENOEXEC: "A script must start with a #! line.",
  EACCES: "Check that it, and the program on its #! line, may be run.",
  E2BIG: "Its input is too long for a command line. Declare the oracle with :file.",
};

/** A program that is run once for each call. It lasts for one query. */
export class Executable implements Provider {
  /**
   * One program often both judges a candidate and explains its faults, under two declarations.
   * What it printed for one of them serves the other, once.
   */
  private spare?: { readonly input: string; readonly shape: object; readonly output: string };

  constructor(
    private readonly program: string,
    private readonly folder: string,
    private readonly style: Pick<Implementation, "convention" | "transport">,
    private readonly launchers: Launchers,
  ) {}

  /** The name counts, since one file may serve as many programs through links. */
  get fingerprint(): string {
    return digest(basename(this.program), fileDigest(this.program), this.style.convention, this.style.transport);
  }

  get basis(): Basis {
    return fixedBasis(this.fingerprint);
  }

  runner<T>(shape: Shape<T>): Runner<T> {
    const exclusive = shape.inputs.some((sort) => sort.kind === "Function");
    const raw: Runner<string> = exclusive
      ? { lanes: 1, run: (job) => this.launchers.exclusive.run(job.signal, () => this.runAlone(shape, job)) }
      : { lanes: LANES, run: (job) => this.runMany(shape, job) };
    return mapReplies(raw, (output) => readOutput(output, this.style.convention, shape.read));
  }

  private async runMany(shape: Shape<unknown>, job: Job<string>): Promise<void> {
    await abortable(this.launchers.ready(), job.signal);
    job.begin();
    const end = performance.now() + SLICE;
    let next = 0;
    const lane = async (): Promise<void> => {
      do {
        const index = next++;
        const outcome = await this.call(this.write(shape, job.batch[index]), job);
        if (outcome !== undefined) job.report(index, outcome);
      } while (next < job.batch.length && performance.now() < end && !job.signal.aborted);
    };
    await Promise.all(job.batch.slice(0, LANES).map(lane));
    job.signal.throwIfAborted();
  }

  private async runAlone(shape: Shape<unknown>, job: Job<string>): Promise<void> {
    await abortable(this.launchers.ready(), job.signal);
    job.begin();
    const written = this.write(shape, job.batch[0]);
    const input = JSON.stringify(written);
    const spare = this.spare?.input === input && this.spare.shape !== shape ? this.spare.output : undefined;
    const outcome = spare ?? (await this.call(written, job));
    this.spare = spare === undefined && typeof outcome === "string" ? { input, shape, output: outcome } : undefined;
    if (outcome !== undefined) job.report(0, outcome);
    job.signal.throwIfAborted();
  }

  private write(shape: Shape<unknown>, inputs: readonly Value[]): Pick<Launch, "args" | "file"> {
    const args = shape.inputs.map((sort, i) =>
      this.style.convention === "standard"
        ? standardArgument(inputs[i], sort)
        : delphiArgument(inputs[i], sort, sort.kind === "Function" ? shape.candidate(i, inputs[i]) : undefined),
    );
    return this.style.transport === "file" ? { args: [], file: `(${args.join(" ")})\n` } : { args };
  }

  /** What the program printed, or undefined if the job was aborted first. */
  private async call(input: Pick<Launch, "args" | "file">, job: Job<string>): Promise<string | Fault | undefined> {
    const { program, folder } = this;
    const result = await this.launchers.run({ ...input, program, folder, timeout: job.timeout }, job.signal);
    if (result.cut) return { timeout: timedOut(job.timeout), flood: flooded(), cancelled: undefined }[result.cut];
    if (result.code === undefined || !SUCCESS.includes(result.code)) return failure(result);
    if (result.stderr) job.onOutput?.({ kind: "stream", name: "stderr", text: result.stderr });
    return result.stdout;
  }
}

function failure(result: Result): Fault {
  const detail = `${result.stdout.slice(-2000)}${result.stderr}`.trim() || undefined;
  return new Fault("oracle-failed", describeEnding(result), { detail, hint: START_HINTS[result.error ?? ""] });
}
