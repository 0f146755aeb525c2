import type { JupyterFrontEndPlugin } from "@jupyterlab/application";
import { IEditorServices } from "@jupyterlab/codeeditor";
import { IEditorLanguageRegistry } from "@jupyterlab/codemirror";
import { INotebookTracker } from "@jupyterlab/notebook";
import { tellJupytext } from "./jupytext.js";
import { cellLanguage } from "./magics.js";
import { sendCellOrder } from "./order.js";
import { markStaleCells, staleStyle } from "./stale.js";

const mime = "text/x-smtlib";

const highlighting: JupyterFrontEndPlugin<void> = {
  id: "smto-kernel:highlighting",
  description: "Highlights SMT-LIB, SyGuS and the languages of the SMTO kernel's cell magics.",
  autoStart: true,
  requires: [IEditorLanguageRegistry, IEditorServices],
  activate(_app, languages: IEditorLanguageRegistry, { mimeTypeService }: IEditorServices) {
    languages.addLanguage({
      name: "smtlib",
      displayName: "SMT-LIB",
      alias: ["smt2", "sygus", "smto"],
      extensions: ["smt2", "sl", "sy"],
      mime,
      load: () => cellLanguage(languages),
    });
    // The kernel asks for Scheme's mode, the nearest one that every front end has.
    const usual = mimeTypeService.getMimeTypeByLanguage.bind(mimeTypeService);
    mimeTypeService.getMimeTypeByLanguage = (info) => (info.name === "smtlib" ? mime : usual(info));
  },
};

const cells: JupyterFrontEndPlugin<void> = {
  id: "smto-kernel:cells",
  description: "Tells the SMTO kernel the order of a notebook's cells, and marks those whose outputs are stale.",
  autoStart: true,
  requires: [INotebookTracker],
  activate(_app, notebooks: INotebookTracker) {
    document.head.append(Object.assign(document.createElement("style"), { textContent: staleStyle }));
    tellJupytext();
    for (const attach of [sendCellOrder, markStaleCells]) {
      notebooks.forEach(attach);
      notebooks.widgetAdded.connect((_, panel) => attach(panel));
    }
  },
};

export const plugins = [highlighting, cells];
