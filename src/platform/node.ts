// A session on Node, with real files and processes.
import { drawTogether } from "../display/render.js";
import { Registry } from "../oracles/registry.js";
import type { Platform } from "../session/platform.js";
import type { SessionOptions } from "../session/requests.js";
import { Session as PortableSession } from "../session/session.js";
import { openSolvers } from "../solver/pool.js";
import { externalSynthesizer } from "../solver/synthesizer.js";
import { packageVersion } from "../support/paths.js";
import { files } from "./files.js";

export const nodePlatform: Platform = {
  files,
  version: packageVersion,
  openSolvers,
  openSynthesizer: externalSynthesizer,
  openOracles: (options) => new Registry(options),
  draw: drawTogether,
};

export class Session extends PortableSession {
  /** Starts no process. Throws a Diagnostic if an option has a bad value. */
  constructor(options: SessionOptions = {}) {
    super(options, nodePlatform);
  }
}
