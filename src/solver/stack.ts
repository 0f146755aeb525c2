import type { Term } from "../terms/term.js";
import { Declarations, isVariable } from "./declarations.js";
import { RESET } from "./process.js";

/** Solvers keep some memory for every popped scope, so after this many pushes everything starts afresh. */
const MOST_PUSHES = 2000;

/** Where one of the solver's scopes starts. */
interface Frame {
  readonly assertions: number;
  readonly declarations: number;
}

/** A mirror of the solver's assertion stack. Its methods give the commands that bring the solver to a new state. */
export class AssertionStack {
  declarations = new Declarations();
  private asserted: Term[] = [];
  private frames: Frame[] = [];
  private pushes = 0;
  /** The options and logic of a solver that can be changed by push and pop. */
  private preamble?: string;

  /** The solver's state is no longer known. */
  forget(): void {
    this.preamble = undefined;
  }

  /** Asserts without any push, which in Z3 would switch off most preprocessing. */
  fromScratch(preamble: string, assertions: readonly Term[]): string {
    return this.reset(preamble) + this.assert(assertions);
  }

  /** Keeps the prefix that `assertions` shares with what is asserted. Exactly their symbols are then declared. */
  incrementally(preamble: string, assertions: readonly Term[]): string {
    let shared = 0;
    while (shared < this.asserted.length && this.asserted[shared] === assertions[shared]) shared++;
    const isReusable = this.preamble === preamble && this.pushes < MOST_PUSHES && this.canPopTo(shared);
    const script = isReusable ? this.popTo(shared) : this.reset(preamble);
    this.preamble = preamble;
    // What was popped although it is shared gets a frame of its own, as it is likely to stay.
    return script + this.push(assertions.slice(this.asserted.length, shared)) + this.push(assertions.slice(shared));
  }

  private reset(preamble: string): string {
    this.declarations = new Declarations();
    this.asserted = [];
    this.frames = [];
    this.pushes = 0;
    this.forget();
    return RESET + preamble;
  }

  /** Z3 may remember a popped datatype or recursive function, and take a later one of that name for it. */
  private canPopTo(length: number): boolean {
    const lowest =
      length < this.asserted.length ? this.frames.findLast((frame) => frame.assertions <= length) : undefined;
    return !lowest || this.declarations.items.slice(lowest.declarations).every(isVariable);
  }

  private popTo(length: number): string {
    let count = 0;
    for (; this.asserted.length > length; count++) {
      const frame = this.frames.pop() as Frame;
      this.asserted.length = frame.assertions;
      this.declarations.rollBack(frame.declarations);
    }
    return count > 0 ? `(pop ${count})\n` : "";
  }

  private push(assertions: readonly Term[]): string {
    if (assertions.length === 0) return "";
    this.frames.push({ assertions: this.asserted.length, declarations: this.declarations.count });
    this.pushes++;
    return `(push 1)\n${this.assert(assertions)}`;
  }

  private assert(assertions: readonly Term[]): string {
    for (const assertion of assertions) this.asserted.push(assertion);
    return this.declarations.commands("assert", assertions);
  }
}
