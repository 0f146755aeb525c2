import { Language, LanguageSupport, StreamLanguage } from "@codemirror/language";
import type { IEditorLanguageRegistry } from "@jupyterlab/codemirror";
import { type Input, parseMixed, Parser, type ParseWrapper, type PartialParse } from "@lezer/common";
import { smtlib } from "./smtlib.js";

/** JupyterLab's name for the language of each `%%` magic. Julia writes definitions and comments as mathjs does. */
const magicLanguages = { js: "Javascript", ts: "TypeScript", python: "Python", math: "Julia" };

/** SMT-LIB, except that the body of a `%%` cell is parsed as that magic's language. */
export async function cellLanguage(registry: IEditorLanguageRegistry): Promise<LanguageSupport> {
  const load = async ([magic, name]: [string, string]) =>
    [magic, (await registry.getLanguage(name))?.support?.language.parser] as const;
  const parsers = new Map(await Promise.all(Object.entries(magicLanguages).map(load)));
  const nest = parseMixed((node, input) => {
    const magic = node.type.isTop ? magicOf(input) : undefined;
    const parser = magic && parsers.get(magic.name);
    return parser && magic.end < node.to ? { parser, overlay: [{ from: magic.end, to: node.to }] } : null;
  });
  const outer = StreamLanguage.define(smtlib);
  return new LanguageSupport(new Language(outer.data, new WrappedParser(outer.parser, nest), [], outer.name));
}

/** The magic that a cell starts with, and where its line ends. */
function magicOf(input: Input): { name: string; end: number } | undefined {
  const match = /^\s*%%(\w+).*/.exec(input.read(0, Math.min(input.length, 500)));
  return match ? { name: match[1], end: match[0].length } : undefined;
}

/** Unlike Lezer's own parsers, a stream parser takes no wrapper by itself. */
class WrappedParser extends Parser {
  constructor(
    private readonly inner: Parser,
    private readonly wrap: ParseWrapper,
  ) {
    super();
  }

  override createParse(...args: Parameters<Parser["createParse"]>): PartialParse {
    return this.wrap(this.inner.createParse(...args), ...args);
  }
}
