import { existsSync, readFileSync, realpathSync } from "node:fs";
import { packagePath, programPath } from "../../support/paths.js";

export const kernelName = "smto";

export interface KernelSpec {
  readonly argv: readonly string[];
  readonly display_name: string;
  readonly language: string;
}

/** Package managers that install in a folder named for the version, and the link that they keep to the current one. */
const versionedFolders: readonly (readonly [RegExp, string])[] = [
  [/\/Cellar\/([^/]+)\/[^/]+\//, "/opt/$1/"], // Homebrew
  [/\/snap\/([^/]+)\/x?\d+\//, "/snap/$1/current/"],
];

/** The kernelspec of this copy of the package. Its paths are absolute, since Jupyter may run with another PATH. */
export function kernelSpec(): KernelSpec {
  const template = JSON.parse(readFileSync(packagePath("kernel/kernel.json"), "utf8")) as KernelSpec;
  const paths: Record<string, string> = { "{node}": lastingPath(process.execPath), "{kernel}": programPath("kernel") };
  return { ...template, argv: pipCommand() ?? template.argv.map((arg) => paths[arg] ?? arg) };
}

/** If pip installed this copy, the command that starts its kernel. The first word is that environment's Python. */
export function pipCommand(): string[] | undefined {
  const { SMTO_KERNEL_COMMAND: json } = process.env;
  return json ? (JSON.parse(json) as string[]) : undefined;
}

/** A path of the same program that an upgrade will not remove, if there is one. */
export function lastingPath(program: string): string {
  const links = versionedFolders.map(([folder, link]) => program.replace(folder, link));
  return links.find((link) => link !== program && existsSync(link) && realpathSync(link) === program) ?? program;
}
