import { Diagnostic, type Span } from "../../../support/diagnostic.js";
import { digest } from "../../../support/digest.js";
import { fixedBasis } from "../../assumptions/basis.js";
import type { Provider } from "../provider.js";
import { localRunner } from "../runner.js";
import { replyOf } from "../values/marshal.js";
import { floatWire } from "../values/numbers.js";
import { BUILTINS } from "./catalogue.js";

export function builtinProvider(name: string, span?: Span): Provider | undefined {
  if (!Object.hasOwn(BUILTINS, name)) return undefined;
  const { usage, takes, compute, takesDoubles = false } = BUILTINS[name];
  return {
    fingerprint: digest("built-in", name),
    basis: fixedBasis(`built-in ${name}`),
    runner(shape) {
      if (!takes.accepts(shape.inputs)) {
        const hint = `For example: ${usage}`;
        throw new Diagnostic("oracle-signature", `The built-in ${name} takes ${takes.what}.`, { span, hint });
      }
      const runner = localRunner((inputs) => {
        const result = compute(inputs);
        return shape.read(replyOf(typeof result === "number" ? floatWire(result) : result));
      });
      return { ...runner, traits: { literals: [], takesDoubles } };
    },
  };
}
