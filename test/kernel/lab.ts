// Real JupyterLab in headless Chromium.
import { existsSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type Locator, type Page } from "playwright-core";
import { startLab, token } from "./support.js";

export const chromiumPath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

export async function openLab(folder: string) {
  const [server, browser] = await Promise.all([
    startLab(folder, "--LabApp.expose_app_in_browser=True"),
    chromium.launch({ executablePath: chromiumPath }),
  ]);
  const page = await browser.newPage({ viewport: { width: 1300, height: 2400 } });
  page.setDefaultTimeout(60_000);
  await page.goto(`${server.url}lab?token=${token}`);
  await page.locator(".jp-Launcher").waitFor();
  return {
    page,
    /** Closes the others, and waits for the notebook's kernel. */
    async open(name: string, notebook?: object): Promise<void> {
      if (notebook) writeFileSync(join(folder, name), JSON.stringify(notebook));
      await page.evaluate(`(async () => {
        for (const widget of [...jupyterapp.shell.widgets("main")]) widget.dispose();
        const panel = await jupyterapp.commands.execute("docmanager:open", { path: ${JSON.stringify(name)} });
        await panel.context.ready;
        await panel.sessionContext.ready;
        await panel.sessionContext.session.kernel.info;
      })()`);
    },
    close: () => browser.close().then(server.stop),
  };
}

/** Gives one of JupyterLab's commands, and waits for it to end. */
export async function command(page: Page, id: string, args: object = {}): Promise<void> {
  await page.evaluate(`jupyterapp.commands.execute(${JSON.stringify(id)}, ${JSON.stringify(args)}).then(() => {})`);
}

export function cellAt(page: Page, index: number): Locator {
  return page.locator(".jp-Notebook .jp-Cell").nth(index);
}
