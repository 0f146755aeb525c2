import { copyFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { render } from "../../src/display/render.js";
import { packagePath } from "../../src/support/paths.js";
import { gallery, hostile } from "../display/fixtures.js";
import { notebookOf, patiently, scratch } from "../jupyter/support.js";
import { cellAt, chromiumPath, command, openLab } from "./lab.js";
import { endless } from "./support.js";

describe.skipIf(!chromiumPath)("in JupyterLab", () => {
  const folder = scratch();
  let lab: Awaited<ReturnType<typeof openLab>>;
  let page: Page;
  beforeAll(async () => void ({ page } = lab = await openLab(folder)));
  afterAll(() => lab.close());

  const shown = (index: number) =>
    expect.poll(() => cellAt(page, index).locator(".jp-OutputArea").innerText(), patiently);

  async function run(index: number, newText?: string): Promise<void> {
    const editor = cellAt(page, index).locator(".cm-content");
    await (newText === undefined ? editor.click() : editor.fill(newText));
    await page.keyboard.press("Control+Enter");
  }

  it("the tour runs", async () => {
    copyFileSync(packagePath("notebooks/01-tour.ipynb"), join(folder, "tour.ipynb"));
    await lab.open("tour.ipynb");
    await command(page, "notebook:clear-all-cell-outputs");
    await command(page, "notebook:run-all-cells");
    const saved = await page.evaluate<string>("jupyterapp.shell.currentWidget.model.toString()");
    for (const verdict of [">sat<", ">unsat<", ">solved<"]) expect(saved).toContain(verdict);
  });

  it("a query follows edits, insertions and deletions above it", async () => {
    await lab.open("edits.ipynb", notebookOf("(declare-const height Int) (assert (= height 3))", "(check-sat)"));
    await command(page, "notebook:run-all-cells");
    await shown(1).toMatch(/^sat[^]*= 3/);
    const jupytext = await page.evaluate("jupyterapp.shell.currentWidget.model.getMetadata('jupytext')");
    expect(jupytext).toEqual({ custom_language_magics: "smtlib" });

    await run(0, "(declare-const height Int) (assert (= height 4))");
    await page.locator(".smto-mod-stale").waitFor();
    await run(1);
    await shown(1).toMatch(/^sat[^]*= 4/);
    expect(await page.locator(".smto-mod-stale").count()).toBe(0);

    await command(page, "notebook:insert-cell-above");
    await run(1, "(assert (> height 9))");
    await run(2);
    await shown(2).toMatch(/^unsat/);

    await cellAt(page, 1).locator(".cm-content").click();
    await command(page, "notebook:delete-cell");
    await run(1);
    await shown(1).toMatch(/^sat/);
  });

  it("a name is completed, and commands are highlighted", async () => {
    await lab.open("names.ipynb", notebookOf("(declare-const altitude Int)", ""));
    await command(page, "notebook:run-all-cells");
    const editor = cellAt(page, 1).locator(".cm-content");
    await editor.click();
    await editor.pressSequentially("altit");
    await page.keyboard.press("Tab");
    await page.locator(".jp-Completer-item", { hasText: "altitude" }).click();
    await expect.poll(() => editor.innerText(), patiently).toBe("altitude");
    expect(await cellAt(page, 0).locator(".cm-line span[class]").allInnerTexts()).toContain("declare-const");
  });

  it("a synthesis table grows until it is interrupted", async () => {
    await lab.open("live.ipynb", notebookOf(...endless, "(+ 20 22)"));
    await run(0);
    await run(1);
    const rounds = async () => Number(/(\d+) rounds/.exec(await cellAt(page, 1).innerText())?.[1] ?? 0);
    await expect.poll(rounds, patiently).toBeGreaterThan(0);
    await expect.poll(rounds, patiently).toBeGreaterThan(await rounds());
    await page.locator('.jp-NotebookPanel [data-command="notebook:interrupt-kernel"]').click();
    await shown(1).toMatch(/^fail[^]*refuted[^]*Interrupted/);
    await run(2);
    await shown(2).toMatch(/\n42/);
  });

  it("the sanitizer of untrusted notebooks leaves our HTML whole", async () => {
    const bundles = gallery(hostile).map(render);
    const outputs = bundles.map((data) => ({ output_type: "display_data", data, metadata: {} }));
    await lab.open("untrusted.ipynb", notebookOf({ source: "1", outputs }));
    await expect.poll(() => page.locator(".smto").count(), patiently).toBe(bundles.length);
    expect(await page.evaluate("jupyterapp.shell.currentWidget.model.cells.get(0).trusted")).toBe(false);
    const [sanitized, original] = await page.evaluate(
      (htmls) => {
        const outline = (root: Element) => [
          root.textContent,
          ...[...root.querySelectorAll<HTMLElement>("*")].map((it) =>
            [
              it.tagName,
              it.style.cssText,
              ...["src", "alt", "open", "colspan"].map((name) => it.getAttribute(name)),
            ].join(),
          ),
        ];
        const parsed = htmls.map((html) => new DOMParser().parseFromString(html, "text/html").body.children[0]);
        return [[...document.querySelectorAll(".smto")].map(outline), parsed.map(outline)];
      },
      bundles.map((bundle) => bundle["text/html"]),
    );
    expect(sanitized).toEqual(original);
  });
});
