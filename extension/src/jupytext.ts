import { NotebookActions } from "@jupyterlab/notebook";

/**
 * Unless a notebook's metadata names our language, jupytext reads its code cells back from Markdown as prose. The key
 * is added when a cell runs, which changes the notebook anyway.
 */
export function tellJupytext(): void {
  NotebookActions.executionScheduled.connect((_, { notebook: { model } }) => {
    if (model?.defaultKernelLanguage !== "smtlib") return;
    const settings = (model.getMetadata("jupytext") ?? {}) as Record<string, unknown>;
    if (settings.custom_language_magics !== undefined) return;
    model.setMetadata("jupytext", { ...settings, custom_language_magics: "smtlib" });
  });
}
