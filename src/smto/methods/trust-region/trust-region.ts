// Derivative-free optimization in the manner of Powell. Each numeric output of an oracle gets a local model, the rest of
// the formula is used as it is, and each call goes where they expect most, within a region in which they are trusted.
import { coordinatesOf } from "../../numeric/coordinates.js";
import { Program } from "./program.js";
import { distinctGroups, equationsOf } from "../../search/traits.js";
import type { Method } from "../method.js";

const KNOBS = {
  /** Larger programs take too long to solve at each step. */
  limits: { constraints: 400, outputs: 100 },
  /** Enumeration is as quick on so few points. */
  tinySpace: 32,
  /** The calls without progress that end its opening: so many for each output, and more for each coordinate. */
  opening: { base: 30, each: 20 },
  /** With one equation in one unknown it ends sooner, since bracketing cannot fail. */
  openingOnLine: 7,
  /** Its share falls with the share of its steps that turn out as expected, once it has taken this many. */
  trial: 30,
};

export const trustRegion: Method = {
  name: "trust region",
  enter(search) {
    const { space, oracles, used } = search;
    const coordinates =
      space?.variables.length && space.requirements.length <= KNOBS.limits.constraints && coordinatesOf(space);
    if (!space || !coordinates || search.coverage.size <= KNOBS.tinySpace || distinctGroups(space).length > 0)
      return undefined;
    if (space.variables.some(({ sort }) => sort.kind === "BitVec")) return undefined;
    const program = new Program(space, coordinates, oracles);
    const hasSlope = used.length === 0 ? space.objective !== undefined : program.outputs.length > 0;
    if (!hasSlope || program.outputs.length > KNOBS.limits.outputs) return undefined;

    const record = { steps: 0, good: 0 };
    const isLine = coordinates.length === 1 && equationsOf(space, search).length === 1;
    const opening = isLine ? KNOBS.openingOnLine : KNOBS.opening.base + KNOBS.opening.each * coordinates.length;
    return {
      opening: opening * Math.max(program.outputs.length, 1),
      get share() {
        return (4 * (record.good + KNOBS.trial / 4)) / (record.steps + KNOBS.trial);
      },
      isInformed: true,
      async run(prober) {
        // The library of linear algebra is loaded only when it is needed.
        const { Multistart } = await import("./multistart.js");
        await new Multistart(program, prober, record).run();
      },
    };
  },
};
