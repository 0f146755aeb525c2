// Standard forms that Z3 does not read, and what to write in their place.
import { app, int } from "./build.js";
import { apply, type Apply, type Term } from "./term.js";

function nestedLeft({ operator, args }: Apply): Term | undefined {
  return args.length > 2 ? args.reduce((left, right) => apply(operator, [left, right])) : undefined;
}

function pairwise({ operator, args }: Apply): Term | undefined {
  return args.length > 2 ? app("and", ...args.slice(1).map((arg, i) => apply(operator, [args[i], arg]))) : undefined;
}

const FORMS = new Map<string, (term: Apply) => Term | undefined>([
  ["bvsub", nestedLeft],
  ["re.diff", nestedLeft],
  ["str.<", pairwise],
  ["str.<=", pairwise],
  ["divisible", ({ args, indices }) => app("=", app("mod", args[0], int(indices[0])), int(0))],
]);

/** An equivalent that every solver reads, if the application is not one already. */
export function portableForm(term: Term): Term | undefined {
  return term.kind === "apply" && !term.operator.member ? FORMS.get(term.operator.name)?.(term) : undefined;
}
