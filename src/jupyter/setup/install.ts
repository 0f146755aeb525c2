import { cpSync, existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Diagnostic } from "../../support/diagnostic.js";
import { packagePath } from "../../support/paths.js";
import { kernelName, kernelSpec } from "./kernelspec.js";

/** The two folders that an installation consists of. */
export interface Installation {
  readonly kernelspec: string;
  readonly extension: string;
}

export const builtExtension = packagePath("dist/labextension");

export function installationIn(dataFolder: string): Installation {
  return {
    kernelspec: join(dataFolder, "kernels", kernelName),
    extension: join(dataFolder, "labextensions", "smto-kernel"),
  };
}

/** Puts the kernelspec and the JupyterLab extension in a Jupyter data folder, in place of any earlier ones. */
export function install(dataFolder: string): Installation {
  const installation = installationIn(dataFolder);
  uninstall(dataFolder);
  writingTo(dataFolder, () => {
    cpSync(packagePath("kernel"), installation.kernelspec, { recursive: true });
    writeFileSync(join(installation.kernelspec, "kernel.json"), `${JSON.stringify(kernelSpec(), null, 2)}\n`);
    cpSync(builtExtension, installation.extension, { recursive: true });
  });
  return installation;
}

/** Yields the folders that were removed. */
export function uninstall(dataFolder: string): string[] {
  const { kernelspec, extension } = installationIn(dataFolder);
  const present = [kernelspec, extension].filter((folder) => existsSync(folder));
  writingTo(dataFolder, () => present.forEach((folder) => rmSync(folder, { recursive: true })));
  return present;
}

function writingTo(folder: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw new Diagnostic("cannot-install", `cannot write to ${folder}: ${(error as Error).message}`, {
      hint: "Choose a place of your own with --user or --prefix DIR.",
    });
  }
}
