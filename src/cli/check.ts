import { buffer } from "node:stream/consumers";
import { formatFault } from "../display/diagnostic.js";
import { elaborate } from "../language/elaborate.js";
import { readText } from "../platform/files.js";
import { extensions } from "../session/commands/catalogue.js";
import { faultOf } from "../session/fault.js";
import { initialOptions } from "../session/state/options.js";
import { advance, initialState } from "../session/state/state.js";
import type { Source } from "../support/diagnostic.js";
import { decode } from "../syntax/decode.js";
import { read } from "../syntax/reader.js";

/** Reports the first fault of each file, and nothing about a file that has none. */
export async function check(files: readonly string[]): Promise<void> {
  for (const file of files) {
    try {
      checkSource(
        file === "-"
          ? { name: "stdin", text: decode(await buffer(process.stdin)) }
          : { name: file, text: readText(file) },
      );
    } catch (error) {
      await new Promise((written) => process.stderr.write(`${formatFault(faultOf(error))}\n`, written));
      process.exitCode = 1;
    }
  }
  // Timers that tidy up for a long session would only delay the end.
  process.exit();
}

function checkSource(source: Source): void {
  const initial = initialState(initialOptions, extensions);
  let { scope } = initial;
  for (const form of read(source)) {
    const result = elaborate(form, scope, extensions);
    scope = result.scope;
    for (const command of result.commands) {
      if (command.kind === "exit") return;
      if (command.kind === "set-option") advance(initial, command, initial);
    }
  }
}
