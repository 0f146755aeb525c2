import { Diagnostic, type Span } from "../../../support/diagnostic.js";
import { digest } from "../../../support/digest.js";
import { replyOf } from "../hosts/marshal.js";
import { floatWire } from "../hosts/numbers.js";
import type { Provider } from "../provider.js";
import { localRunner } from "../runner.js";
import { BUILTINS } from "./catalogue.js";

export function builtinProvider(name: string, span?: Span): Provider | undefined {
  if (!Object.hasOwn(BUILTINS, name)) return undefined;
  const { usage, takes, compute } = BUILTINS[name];
  return {
    fingerprint: digest("built-in", name),
    runner(shape) {
      if (!takes.accepts(shape.inputs)) {
        const hint = `For example: ${usage}`;
        throw new Diagnostic("oracle-signature", `The built-in ${name} takes ${takes.what}.`, { span, hint });
      }
      return localRunner((inputs) => {
        const result = compute(inputs);
        return shape.read(replyOf(typeof result === "number" ? floatWire(result) : result));
      });
    },
  };
}
