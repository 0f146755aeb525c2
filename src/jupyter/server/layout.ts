import type { Execution } from "../interpreter.js";
import { asObject, asString, asStrings, type JsonObject } from "../protocol/json.js";

type Place = Pick<Execution, "cellId" | "deletedCells" | "hidesDeletions" | "cellOrder">;

/** Reads what front ends say about the notebook in the metadata of their execute requests. */
export class Layout {
  private lastOrder: readonly string[] = [];

  /**
   * JupyterLab reports only plain deletions, and does not take them back on undo. Where our extension sends the
   * order, that decides: a cell is deleted when it has left the order. Cells that were never in it, such as those
   * of a console on the same kernel, are left alone.
   */
  placeOf(metadata: JsonObject): Place {
    const colabId = asString(asObject(metadata.colab).cell_id);
    const cellId = asString(metadata.cellId) ?? colabId;
    const cellOrder = asStrings(asObject(metadata.smto).cellOrder);
    const present = new Set([cellId, ...(cellOrder ?? [])]);
    const suspects = new Set([...(asStrings(metadata.deletedCells) ?? []), ...(cellOrder ? this.lastOrder : [])]);
    this.lastOrder = cellOrder ?? this.lastOrder;
    const isColabOrVsCode = colabId !== undefined || cellId?.startsWith("vscode-notebook-cell:") === true;
    const hidesDeletions = isColabOrVsCode && !cellOrder && metadata.deletedCells === undefined;
    return { cellId, cellOrder, hidesDeletions, deletedCells: [...suspects].filter((id) => !present.has(id)) };
  }
}
