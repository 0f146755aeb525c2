import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { packagePath } from "../src/support/paths.js";

const pages = ["README.md", ...readdirSync(packagePath("docs")).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith(".md"))
  .map((page) => packagePath(page));

it("keeps each folder of src/ to sixteen files", () => {
  const files = readdirSync(packagePath("src"), { recursive: true, encoding: "utf8" }).filter((it) =>
    it.endsWith(".ts"),
  );
  const folders = files.map((file) => dirname(file));
  const crowded = [...new Set(folders)].filter((folder) => folders.filter((it) => it === folder).length > 16);
  expect(crowded).toEqual([]);
});

it("names only files that exist on the page on architecture", () => {
  const named = [...readFileSync(packagePath("docs/architecture.md"), "utf8").matchAll(/`(\w+\/[\w./-]+\.ts)`/g)];
  expect(named.length).toBeGreaterThan(20);
  const paths = named.map(([, path]) => path);
  expect(paths.filter((path) => !existsSync(packagePath(path)) && !existsSync(packagePath(`src/${path}`)))).toEqual([]);
});

it("has no link in the docs that leads nowhere", () => {
  const anchorOf = (heading: string) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  const broken = pages.flatMap((page) =>
    [
      ...readFileSync(page, "utf8")
        .replace(/`[^`\n]+`/g, "code")
        .matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g),
    ].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      const headings = () =>
        [...readFileSync(target, "utf8").matchAll(/^#+ (.*?)\r?$/gm)].map(([, text]) => anchorOf(text));
      return existsSync(target) && (!anchor || headings().includes(anchor)) ? [] : [`${page}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});
