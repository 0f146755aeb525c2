import type { INotebookModel, NotebookPanel } from "@jupyterlab/notebook";
import type { Kernel } from "@jupyterlab/services";

/** Two views of a notebook share one connection. */
const wrapped = new WeakSet<Kernel.IKernelConnection>();

/** Adds the order of the notebook's cells to each request that runs one of them in our kernel. */
export function sendCellOrder({ context: { model, sessionContext } }: NotebookPanel): void {
  const wrapCurrent = (): void => {
    const kernel = sessionContext.session?.kernel;
    if (kernel && !wrapped.has(kernel)) wrap(kernel, model);
  };
  sessionContext.kernelChanged.connect(wrapCurrent);
  wrapCurrent();
}

/** JupyterLab has no hook for a request's metadata, short of replacing the executor that all kernels share. */
function wrap(kernel: Kernel.IKernelConnection, model: INotebookModel): void {
  wrapped.add(kernel);
  const requestExecute = kernel.requestExecute.bind(kernel);
  kernel.requestExecute = (content, disposeOnDone, metadata) => {
    // A class may have the kernel under several names, so its language decides.
    const isOurs = kernel.name === "smto" || model.defaultKernelLanguage === "smtlib";
    const extra = isOurs && metadata?.cellId ? { smto: { cellOrder: cellOrder(model) } } : undefined;
    return requestExecute(content, disposeOnDone, { ...metadata, ...extra });
  };
}

/** Blank cells are left out. JupyterLab never runs them, so this is how the kernel learns that one was emptied. */
function cellOrder(model: INotebookModel): string[] {
  return Array.from(model.cells)
    .filter((cell) => cell.type === "code" && cell.sharedModel.getSource().trim() !== "")
    .map((cell) => cell.id);
}
