// Everything that has a name and a line of help. %help, completion and inspection all read this.
import { commandTable } from "../../language/elaborate.js";
import type { Entry, MemberEntry } from "../../language/scope.js";
import { builtInSorts } from "../../language/sorts.js";
import { didYouMean } from "../../language/suggest.js";
import { BUILTINS } from "../../oracles/runners/builtins/catalogue.js";
import { Diagnostic } from "../../support/diagnostic.js";
import { constructorsOf } from "../../terms/datatypes.js";
import { namedLiterals, theories } from "../../terms/operators.js";
import { printDefinition, printSort, printSymbol } from "../../terms/printing/print.js";
import { datatypeSort, functionSort, signatureOf, type Sort } from "../../terms/sort.js";
import { extensions } from "../commands/catalogue.js";
import type { HelpSection, Output, Topic } from "../outputs.js";
import type { Completion } from "../requests.js";
import { optionTable } from "../state/options.js";
import type { State } from "../state/state.js";

const LONGEST_DEFINITION = 600;

const GETTING_STARTED: HelpSection = {
  title: "Cells",
  text:
    "A cell holds SMT-LIB and SyGuS commands, or starts with a magic. It sees the cells above it, and running it " +
    "again replaces what it contributed. A bare term is evaluated under the last model or solution.",
  entries: [
    {
      usage: "(declare-oracle-fun f (Int) Bool)",
      doc: "Declares f, which code or an executable of that name answers.",
    },
    { usage: "(assert TERM) (check-sat)", doc: "Looks for a model that agrees with the oracles." },
    { usage: "(synth-fun g ((x Int)) Int) (constraint TERM) (check-synth)", doc: "Looks for a function." },
  ],
};

export const groups = {
  options: (): Topic[] =>
    Object.entries(optionTable).map(([name, { type, doc }]) => ({
      name,
      usage: `(set-option ${name} ${type.usage})`,
      doc,
    })),
  commands: (): Topic[] => [...commandTable.values(), ...extensions.values()],
  sorts: (): Topic[] => [...builtInSorts],
  operators: (): Topic[] => [
    ...Object.keys(theories).flatMap(operatorsOf),
    ...[...namedLiterals].map(([name, { sort }]) => ({
      name,
      usage: name,
      doc: `A value of sort ${printSort(sort)}.`,
    })),
  ],
  "built-ins": (): Topic[] => Object.entries(BUILTINS).map(([name, { usage, doc }]) => ({ name, usage, doc })),
};

export function helpOn(topic: string | undefined, state: State, magics: readonly Topic[]): Output {
  return { kind: "help", sections: topic === undefined ? overview(magics) : [sectionOn(topic, state, magics)] };
}

export function helpTopics(): string[] {
  return ["magics", ...Object.keys(groups), ...Object.keys(theories)];
}

export function builtInTopics(magics: readonly Topic[]): Topic[] {
  return [...magics, ...Object.values(groups).flatMap((group) => group())];
}

/** A declared name, as completion and inspection show it. */
export function describeEntry(entry: Entry): Topic & Pick<Completion, "type"> {
  const { name } = entry;
  switch (entry.kind) {
    case "sort":
      return { name, type: "class", usage: printSort(entry.sort), doc: "A sort." };
    case "weight":
      return { name, type: "property", usage: name, doc: "A weight of grammar rules." };
    case "constructor":
    case "selector":
      return { name, type: "function", usage: memberUsage(entry), doc: `A ${entry.kind} of ${entry.datatype.name}.` };
    case "defined":
    case "named": {
      const text = printDefinition(name, entry.symbol.definition, { share: true });
      const usage = text.length > LONGEST_DEFINITION ? signature(name, entry.symbol.sort) : text;
      return { name, type: "function", usage, doc: entry.kind === "named" ? "A named term." : "A definition." };
    }
    default: {
      const type = entry.symbol.sort.kind === "Function" ? "function" : "variable";
      return { name, type, usage: signature(name, entry.symbol.sort), doc: roleOf(entry, type) };
    }
  }
}

function roleOf(entry: Entry, type: "function" | "variable"): string {
  if (entry.kind === "oracle") return `An oracle function, answered by ${entry.implementation.name}.`;
  if (entry.kind === "synth-fun") return "A function to synthesize.";
  if (entry.kind === "variable") return "A variable. Constraints must hold for all its values.";
  return type === "function" ? "An uninterpreted function." : "A constant.";
}

function signature(name: string, sort: Sort): string {
  const { parameters, result } = signatureOf(sort);
  const head = printSymbol(name);
  return `${parameters.length === 0 ? head : `(${head} ${parameters.map(printSort).join(" ")})`} ${printSort(result)}`;
}

function memberUsage({ kind, name, datatype }: MemberEntry): string {
  const sort = datatypeSort(datatype, datatype.parameters);
  const constructors = constructorsOf(sort);
  if (kind === "constructor") {
    const fields = constructors.find((constructor) => constructor.name === name)?.fields ?? [];
    return signature(
      name,
      functionSort(
        fields.map((field) => field.sort),
        sort,
      ),
    );
  }
  const field = constructors.flatMap(({ fields }) => fields).find((it) => it.name === name);
  return signature(name, functionSort([sort], field?.sort ?? sort));
}

function operatorsOf(theory: string): Topic[] {
  return theories[theory].map(({ name, signature, doc }) => ({ name, usage: signature, doc }));
}

function overview(magics: readonly Topic[]): HelpSection[] {
  return [
    GETTING_STARTED,
    section("Magics", magics),
    section("Options", groups.options()),
    {
      title: "More",
      text: `%help NAME explains one name, and these list many: ${helpTopics().join(", ")}.`,
      entries: [],
    },
  ];
}

function sectionOn(topic: string, { scope }: State, magics: readonly Topic[]): HelpSection {
  const declared = scope.symbol(topic) ?? scope.sort(topic);
  if (declared) return section(topic, [describeEntry(declared)]);
  if (topic === "magics") return section(topic, magics);
  if (Object.hasOwn(groups, topic)) return section(topic, groups[topic as keyof typeof groups]());
  if (Object.hasOwn(theories, topic)) return section(topic, operatorsOf(topic));
  const all = builtInTopics(magics);
  const found = all.filter(({ name }) => name === topic || name.replace(/^[%:]+/, "") === topic);
  if (found.length > 0) return section(topic, found);
  const hint = didYouMean(topic, [...helpTopics(), ...all.map(({ name }) => name)]) ?? "%help alone lists the topics.";
  throw new Diagnostic("unknown-topic", `There is no help on ${topic}.`, { hint });
}

function section(title: string, topics: readonly Topic[]): HelpSection {
  return { title, entries: topics.map(({ usage, doc }) => ({ usage, doc })) };
}
