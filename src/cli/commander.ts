// Commander is CommonJS. Importing it would start Node's lexer for that, which costs every command about 10 ms.
import { createRequire } from "node:module";
import type * as Commander from "commander";

export const commander = createRequire(import.meta.url)("commander") as typeof Commander;
