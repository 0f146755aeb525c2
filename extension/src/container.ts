// JupyterLab loads a prebuilt extension as a module-federation container: an object with `init` and `get`.
// Writing those two here spares the build webpack and a Python installation.
import { jupyterlab, name } from "../package.json";
import { loadShared, type ShareScope } from "./shared.js";

interface Container {
  init(scope: ShareScope): void;
  get(): Promise<() => object>;
}

let shareScope: ShareScope = {};

const page = window as { _JUPYTERLAB?: Record<string, Container> };
(page._JUPYTERLAB ??= {})[name] = {
  init(scope) {
    shareScope = scope;
  },
  async get() {
    await loadShared(shareScope, Object.keys(jupyterlab.sharedPackages));
    // Only now may the plugins' imports be evaluated.
    const { plugins } = await import("./plugins.js");
    return () => ({ __esModule: true, default: plugins });
  },
};
