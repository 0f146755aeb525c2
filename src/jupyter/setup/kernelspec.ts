import { readFileSync } from "node:fs";
import { packagePath, programPath } from "../../support/paths.js";

export const kernelName = "smto";

export interface KernelSpec {
  readonly argv: readonly string[];
  readonly display_name: string;
  readonly language: string;
}

/** The kernelspec of this copy of the package. Its paths are absolute, since Jupyter may run with another PATH. */
export function kernelSpec(): KernelSpec {
  const template = JSON.parse(readFileSync(packagePath("kernel/kernel.json"), "utf8")) as KernelSpec;
  const paths: Record<string, string> = { "{node}": process.execPath, "{kernel}": programPath("kernel") };
  return { ...template, argv: template.argv.map((arg) => paths[arg] ?? arg) };
}
