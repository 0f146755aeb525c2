import type { StreamParser, StringStream } from "@codemirror/language";

interface State {
  /** How many parentheses are open. */
  depth: number;
  /** What the next symbol is, going by the token before it. */
  expected: "head" | "name" | "argument";
  /** The closing delimiter, within a string or a quoted symbol that spans lines. */
  quote?: '"' | "|";
  /** In a `%%` cell, whose body is another language's. */
  foreign: boolean;
}

const symbolCharacter = /[^\s()";|]/;
const literal = /^(-?\d+(\.\d+)?|#x[\da-fA-F]+|#b[01]+)$/;
const command = new RegExp(
  "^((declare|define|get|set|check|synth|oracle|inv|chc|optimize)-.+|(assert|reset)(-.+)?|" +
    "assume|constraint|push|pop|echo|exit|minimize|maximize|eval|simplify|display|help)$",
);
const definition = /^(declare|define|synth)-/;
const binders = new Set(["let", "forall", "exists", "lambda", "match", "par", "as", "_", "!", "Constant", "Variable"]);
const sort = /^(Bool|Int|Real|String|RegLan|BitVec|Array|Seq|Set|RoundingMode|FloatingPoint|Float(16|32|64|128))$/;
const operator =
  /^([-+*/<>=]+|and|or|not|xor|ite|distinct|div|mod|abs|select|store|concat|extract|(to|is)_\w+|bv[a-z]+|(fp|str|re|seq)\..+)$/;

/** A tokenizer for SMT-LIB and SyGuS, with the kernel's `%` lines. */
export const smtlib: StreamParser<State> = {
  name: "smtlib",
  startState: () => ({ depth: 0, expected: "argument", foreign: false }),
  token,
  indent: ({ depth, quote, foreign }, after, { unit }) =>
    quote || foreign ? null : Math.max(0, depth - (after.startsWith(")") ? 1 : 0)) * unit,
  languageData: { commentTokens: { line: ";" }, closeBrackets: { brackets: ["(", '"'] } },
};

function token(stream: StringStream, state: State): string | null {
  if (state.foreign) return restOfLine(stream, null);
  if (state.quote) return quoted(stream, state);
  if (stream.eatSpace()) return null;
  if (stream.peek() === ";") return restOfLine(stream, "comment");
  if (state.depth === 0 && stream.match(/^%%?[a-z]/, false)) {
    state.foreign = stream.match("%%") === true;
    return restOfLine(stream, "keyword");
  }
  const { expected } = state;
  const first = stream.next();
  state.expected = first === "(" ? "head" : "argument";
  if (first === "(" || first === ")") {
    state.depth = Math.max(0, state.depth + (first === "(" ? 1 : -1));
    return "bracket";
  }
  if (first === '"' || first === "|") {
    state.quote = first;
    return quoted(stream, state);
  }
  stream.eatWhile(symbolCharacter);
  const word = stream.current();
  const isCommand = expected === "head" && state.depth === 1 && command.test(word);
  if (isCommand && definition.test(word)) state.expected = "name";
  return isCommand ? "keyword" : expected === "name" ? "variableName.definition" : styleOf(word);
}

function styleOf(word: string): string {
  if (literal.test(word)) return "number";
  if (word === "true" || word === "false") return "atom";
  if (word.startsWith(":")) return "propertyName";
  if (binders.has(word)) return "keyword";
  if (sort.test(word)) return "variableName.standard";
  return operator.test(word) ? "operator" : "variableName";
}

/** A backslash escapes nothing. The doubled quote within a string reads as two strings, which look like one. */
function quoted(stream: StringStream, state: State): string {
  const { quote = "" } = state;
  if (stream.skipTo(quote)) {
    stream.next();
    state.quote = undefined;
  } else stream.skipToEnd();
  return quote === '"' ? "string" : "variableName";
}

function restOfLine(stream: StringStream, style: string | null): string | null {
  stream.skipToEnd();
  return style;
}
