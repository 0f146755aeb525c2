import type { NotebookPanel } from "@jupyterlab/notebook";
import type { Kernel } from "@jupyterlab/services";

const staleClass = "smto-mod-stale";

export const staleStyle = `
.${staleClass} .jp-OutputArea-output { opacity: 0.55; }
.${staleClass} .jp-Cell-outputArea:has(.jp-OutputArea-child)::before {
  content: "Stale: what this cell depends on has changed. Run it again.";
  display: block;
  margin: 2px 0 4px calc(var(--jp-cell-prompt-width) + 1px);
  padding: 1px 8px;
  border-left: 3px solid var(--jp-warn-color1);
  color: var(--jp-ui-font-color1);
  font: var(--jp-ui-font-size1) var(--jp-ui-font-family);
}`;

/** Marks the cells that the kernel's latest reply calls stale. The marks are not saved in the notebook. */
export function markStaleCells(panel: NotebookPanel): void {
  const { content: notebook, sessionContext } = panel;
  let stale: readonly unknown[] = [];

  function show(ids = stale): void {
    stale = ids;
    for (const cell of notebook.widgets) cell.toggleClass(staleClass, stale.includes(cell.model.id));
  }

  function follow(kernel?: Kernel.IKernelConnection | null): void {
    kernel?.anyMessage.connect((_, { msg: { header, metadata } }) => {
      if (header.msg_type === "execute_request") show(stale.filter((id) => id !== metadata.cellId));
      if (header.msg_type === "execute_reply") show(staleCellsIn(metadata));
    }, panel);
  }

  follow(sessionContext.session?.kernel);
  sessionContext.kernelChanged.connect((_, { newValue }) => follow(newValue), panel);
  // Moving a cell makes a new widget for it.
  panel.context.model.cells.changed.connect(() => requestAnimationFrame(() => panel.isDisposed || show()), panel);
}

function staleCellsIn(metadata: { smto?: unknown }): unknown[] | undefined {
  const { staleCells } = (metadata.smto ?? {}) as { staleCells?: unknown };
  return Array.isArray(staleCells) ? staleCells : undefined;
}
