import { didYouMean } from "../../language/suggest.js";
import { Diagnostic, type Span } from "../../support/diagnostic.js";

export type OptionValue = string | number | boolean;

interface OptionType<T extends OptionValue> {
  /** How a value is written, for help and for errors. */
  readonly usage: string;
  readonly choices?: readonly string[];
  /** Undefined if the text is no value of this type. */
  parse(text: string): T | undefined;
}

function numeral(usage: string, least = 0): OptionType<number> {
  return { usage, parse: (text) => (/^\d+$/.test(text) && Number(text) >= least ? Number(text) : undefined) };
}

function oneOf<T extends string>(...choices: T[]): OptionType<T> {
  return { usage: choices.join("|"), choices, parse: (text) => choices.find((choice) => choice === text) };
}

function words(usage: string): OptionType<string> {
  return { usage, parse: (text) => text.trim() };
}

const flag: OptionType<boolean> = {
  ...oneOf("true", "false"),
  parse: (text) => (text === "true" ? true : text === "false" ? false : undefined),
};

function option<T extends OptionValue>(type: OptionType<T>, initial: NoInfer<T>, doc: string) {
  return { type, initial, doc };
}

/** The options that we act on. Checking, completion and help all read this table. */
export const optionTable = {
  ":timeout": option(numeral("MILLISECONDS"), 0, "The time that one query may take. 0 is no limit."),
  ":oracle-timeout": option(numeral("MILLISECONDS"), 60_000, "The time that one oracle call may take. 0 is no limit."),
  ":max-oracle-calls": option(numeral("NUMBER"), Infinity, "The new oracle calls that one query may make."),
  ":max-models": option(numeral("NUMBER", 1), 100, "The most models that check-allsat lists."),
  ":random-seed": option(numeral("NUMBER"), 0, "The seed of every random choice."),
  ":strategy": option(
    oneOf("auto", "textbook"),
    "auto",
    "textbook runs the paper's Algorithms 1 and 2 as printed. auto adds every shortcut.",
  ),
  ":opt.priority": option(
    oneOf("lex", "box", "pareto"),
    "lex",
    "Objectives are ranked (lex) or independent (box), or each check-sat gives another Pareto-optimal model.",
  ),
  ":stepwise": option(flag, false, "A query waits, and each %step runs one round of it."),
  ":test-points": option(
    numeral("NUMBER", 1),
    1000,
    "The inputs that a candidate must survive if it cannot be proved.",
  ),
  ":solver": option(words('"COMMAND"'), "", 'The SMT solver: "z3", "cvc5" or a command line. "" is the built-in Z3.'),
  ":synthesizer": option(words('"COMMAND"'), "", 'A SyGuS solver for the synthesis phase: "cvc5" or a command line.'),
  ":engine": option(words('"NAME"'), "", 'The one synthesis engine to use. "" lets them race.'),
  ":print-success": option(flag, false, "Responds with success to each command that has no other response."),
};

export type OptionKeyword = keyof typeof optionTable;

/** Options that are none of ours keep their text, for `get-option`. */
export type Options = { readonly [K in OptionKeyword]: (typeof optionTable)[K]["initial"] } & {
  readonly [keyword: string]: OptionValue | undefined;
};

export const initialOptions = Object.fromEntries(
  Object.entries(optionTable).map(([keyword, { initial }]) => [keyword, initial]),
) as Options;

/** Standard options that need no action, with their values until they are set. */
export const standardOptions: Readonly<Record<string, OptionValue>> = {
  ":produce-models": true,
  ":produce-assertions": true,
  ":produce-assignments": true,
  ":produce-unsat-cores": true,
  ":produce-unsat-assumptions": true,
  ":interactive-mode": true,
  ":produce-proofs": false,
  ":global-declarations": false,
  ":verbosity": 0,
  ":reproducible-resource-limit": 0,
  ":regular-output-channel": "stdout",
  ":diagnostic-output-channel": "stderr",
};

/** The options of other solvers that tune their search or their printing: a dotted name, or one of these. */
const FOREIGN = /\.|^:(auto|model|proof|unsat|sygus|incremental|global-decls|rlimit|tlimit|seed|trace|well|smtlib2)/;

/** Settings that would change what a script means or where its responses go, and the one value that we follow. */
const FIXED: Readonly<Record<string, string>> = { ":regular-output-channel": "stdout" };

export function isOption(keyword: string): keyword is OptionKeyword {
  return Object.hasOwn(optionTable, keyword);
}

export function withOption(options: Options, keyword: string, text: string | undefined, span?: Span): Options {
  if (!isOption(keyword)) return { ...options, [keyword]: text ?? true };
  const { type, doc } = optionTable[keyword];
  const value = text === undefined ? undefined : type.parse(text);
  if (value !== undefined) return { ...options, [keyword]: value };
  const hint = (text && type.choices && didYouMean(text, type.choices)) || doc;
  throw new Diagnostic("bad-option", `This option is written (set-option ${keyword} ${type.usage}).`, { span, hint });
}

/** What a user should be told about a setting that has no effect, if anything. */
export function objectionTo(keyword: string, text: string | undefined): string | undefined {
  if (keyword in FIXED && text !== FIXED[keyword]) return `${keyword} is always ${FIXED[keyword]} here.`;
  if (isOption(keyword) || keyword in standardOptions || FOREIGN.test(keyword)) return undefined;
  const known = [...Object.keys(optionTable), ...Object.keys(standardOptions)];
  return `${keyword} is not an option here, so it has no effect. ${didYouMean(keyword, known) ?? ""}`.trimEnd();
}

export function printOptionValue(keyword: string, value: OptionValue): string {
  if (value === Infinity) return "unlimited";
  const quoted = isOption(keyword) ? optionTable[keyword].type.usage.startsWith('"') : keyword.endsWith("-channel");
  return quoted ? `"${String(value).replaceAll('"', '""')}"` : String(value);
}
