// Terms as JavaScript functions. Only numbers and our own templates become code: all else is passed in as data.
import { app } from "../build.js";
import {
  call,
  isApply,
  unlambda,
  valueTerm,
  type Apply,
  type Call,
  type Term,
  type Value,
  type Variable,
} from "../term.js";
import { fold } from "../traverse.js";
import { evaluate, reduce, type Lookup } from "./evaluate.js";
import { decisiveValue } from "./interpreter.js";

export type Compiled = (args: readonly Value[]) => Value | undefined;

/** Beyond these the JavaScript engine's own stack is in danger, and the term is interpreted. */
const MAX_TERMS = 20_000;
const MAX_NESTING = 150;
const MAX_ARGUMENTS = 200;
/** An expression that is nested deeper than this is computed ahead, if that cannot be observed. */
const CUT_NESTING = 40;

/** `evaluate`, made fast for a term that is evaluated at many points. */
export function compile(term: Term, parameters: readonly Variable[], lookup?: Lookup): Compiled {
  const reduced = reduce(term);
  return new Compiler(parameters, lookup).compile(reduced) ?? interpret(reduced, parameters, lookup);
}

function interpret(term: Term, parameters: readonly Variable[], lookup?: Lookup): Compiled {
  return (args) => evaluate(term, new Map(parameters.map((v, i) => [v, valueTerm(args[i], v.sort)])), lookup);
}

interface Code {
  /** An expression. Unless it is an atom, it is used once. */
  readonly text: string;
  /** 0 for an atom: a name or a number. */
  readonly nesting: number;
  /** It may be undefined. */
  readonly partial: boolean;
  /** It may consult the lookup or recurse, so it must not run unless it is needed. */
  readonly lazy: boolean;
}

function atom(text: string, partial = false): Code {
  return { text, nesting: 0, partial, lazy: false };
}

/** The subterms that get code of their own. What has none but is no atom is left to the interpreter. */
function operandsOf(term: Term): readonly Term[] {
  return term.kind === "apply" || (term.kind === "call" && term.callee.kind === "variable") ? term.args : [];
}

class Compiler {
  private readonly constants: unknown[] = [];
  private readonly statements: string[] = [];
  private readonly positions: ReadonlyMap<Term, number>;
  private temporaries = 0;

  constructor(
    private readonly parameters: readonly Variable[],
    private readonly lookup?: Lookup,
  ) {
    this.positions = new Map(parameters.map((v, i) => [v, i]));
  }

  compile(root: Term): Compiled | undefined {
    const uses = new Map<Term, number>();
    const count = (term: Term): number => {
      for (const operand of operandsOf(term)) uses.set(operand, (uses.get(operand) ?? 0) + 1);
      return 0;
    };
    fold(root, count, uses, operandsOf);
    if (uses.size > MAX_TERMS) return undefined;
    const place = (term: Term, args: Code[]): Code => this.placed(this.code(term, args), (uses.get(term) ?? 0) > 1);
    const result = fold(root, place, new Map(), operandsOf);
    return result.nesting > MAX_NESTING ? undefined : this.link(result);
  }

  private link(result: Code): Compiled {
    const constants = this.constants.map((_, i) => `const k${i} = k[${i}];`);
    const temporaries = Array.from({ length: this.temporaries }, (_, i) => `let t${i};`);
    const body = [...temporaries, ...this.statements, `return ${result.text};`];
    const source = `"use strict"; ${constants.join("")} return (args) => {${body.join("\n")}};`;
    const make = new Function("k", source) as (constants: unknown[]) => Compiled;
    return make(this.constants);
  }

  private constant(value: unknown): string {
    return `k${this.constants.push(value) - 1}`;
  }

  private temporary(): string {
    return `t${this.temporaries++}`;
  }

  /** Code that may be used as often as it is needed, yet runs at most once. */
  private placed(code: Code, shared: boolean): Code {
    if (code.nesting === 0 || (!shared && (code.lazy || code.nesting < CUT_NESTING))) return code;
    const name = this.temporary();
    if (!code.lazy) {
      this.statements.push(`${name} = ${code.text};`);
      return atom(name, code.partial);
    }
    const done = this.temporary();
    this.statements.push(`const ${name}f = () => (${done} = true, ${name} = ${code.text});`);
    return { ...code, text: `(${done} ? ${name} : ${name}f())`, nesting: code.nesting + 1 };
  }

  private code(term: Term, args: readonly Code[]): Code {
    if (term.kind === "literal") return atom(this.literal(term.value));
    const position = this.positions.get(term);
    if (position !== undefined) return atom(`args[${position}]`);
    if (term.kind === "apply") return this.application(term, args);
    if (term.kind === "call" && term.callee.kind === "variable") {
      const callee = this.callee(term, term.callee);
      return { ...this.strict(args, (inputs) => ({ text: callee(inputs), partial: true })), lazy: true };
    }
    const interpreted = this.constant(interpret(term, this.parameters, this.lookup));
    return { text: `${interpreted}(args)`, nesting: 1, partial: true, lazy: true };
  }

  private literal(value: Value): string {
    if (typeof value === "boolean") return `${value}`;
    if (typeof value === "number") return Object.is(value, -0) ? "(-0)" : `(${value})`;
    return typeof value === "bigint" && BigInt.asIntN(128, value) === value ? `(${value}n)` : this.constant(value);
  }

  private callee(term: Call, symbol: Variable): (inputs: string[]) => string {
    const position = this.positions.get(symbol);
    if (position === undefined) {
      const ask = this.constant((inputs: Value[]) => this.lookup?.(symbol, inputs));
      return (inputs) => `${ask}([${inputs.join()}])`;
    }
    const compiled = new WeakMap<Term, Compiled>();
    const invoke = this.constant((callee: Term, inputs: Value[]) => {
      const { variables, body } = unlambda(callee);
      if (variables.length === 0) return evaluate(call(callee, termsOf(inputs, term)), undefined, this.lookup);
      const known = compiled.get(callee) ?? compile(body, variables, this.lookup);
      compiled.set(callee, known);
      return known(inputs);
    });
    return (inputs) => `${invoke}(args[${position}], [${inputs.join()}])`;
  }

  private application(term: Apply, args: readonly Code[]): Code {
    if (isApply(term, "ite")) return this.branch(args);
    if (decisiveValue(term, 0) !== undefined) return this.connective(term, args);
    const { native, partial = false } = term.operator;
    return this.strict(args, (inputs) => {
      const text = inputs.length <= MAX_ARGUMENTS ? native?.(inputs, term, (it) => this.constant(it)) : undefined;
      return text
        ? { text, partial }
        : { text: `${this.constant(this.general(term))}([${inputs.join()}])`, partial: true };
    });
  }

  /** An operation that needs all its arguments. `write` is given atoms. */
  private strict(args: readonly Code[], write: (inputs: string[]) => Pick<Code, "text" | "partial">): Code {
    const names = args.map((arg) => (arg.nesting === 0 ? arg.text : this.temporary()));
    const steps = args.flatMap((arg, i) => (arg.nesting === 0 ? [] : [`${names[i]} = ${arg.text}`]));
    const doubts = names.filter((_, i) => args[i].partial).map((name) => `${name} === undefined`);
    const guard = doubts.length > 0 ? `${doubts.join(" || ")} ? undefined : ` : "";
    const { text, partial } = write(names);
    return composite(`(${[...steps, guard + text].join(", ")})`, args, partial);
  }

  private general(term: Apply): (inputs: Value[]) => Value | undefined {
    const { operator } = term;
    const direct = (inputs: Value[]): Value | undefined => operator.evaluate?.(inputs, term);
    if (operator.name !== "select" || operator.member) return direct;
    return (inputs) => direct(inputs) ?? evaluate(app("select", ...termsOf(inputs, term)), undefined, this.lookup);
  }

  private branch(args: readonly Code[]): Code {
    const [condition, then, otherwise] = args;
    const choice = `? ${then.text} : ${otherwise.text}`;
    if (!condition.partial) return composite(`(${condition.text} ${choice})`, args);
    const name = this.temporary();
    return composite(`((${name} = ${condition.text}) === undefined ? undefined : ${name} ${choice})`, args);
  }

  /** An undefined operand leaves the result undefined only if no other operand settles it. */
  private connective(term: Apply, args: readonly Code[]): Code {
    const doubts: string[] = [];
    const settles = args.map(({ text, partial }, i) => {
      const decisive = decisiveValue(term, i);
      if (!partial) return decisive ? text : `!${text}`;
      const name = this.temporary();
      doubts.push(`${name} === undefined`);
      return `(${name} = ${text}) === ${decisive}`;
    });
    const settled = term.operator.name !== "and";
    const rest = doubts.length > 0 ? `${doubts.join(" || ")} ? undefined : ${!settled}` : `${!settled}`;
    return composite(`(${settles.join(" || ")} ? ${settled} : ${rest})`, args);
  }
}

function termsOf(values: readonly Value[], { args }: Apply | Call): Term[] {
  return values.map((value, i) => valueTerm(value, args[i].sort));
}

function composite(text: string, args: readonly Code[], partial = false): Code {
  return {
    text,
    nesting: 1 + args.reduce((most, arg) => Math.max(most, arg.nesting), 0),
    partial: partial || args.some((arg) => arg.partial),
    lazy: args.some((arg) => arg.lazy),
  };
}
