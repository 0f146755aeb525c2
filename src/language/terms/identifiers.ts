// What a name means where it is applied: a local, a declared symbol or a built-in, in that order.
import { Diagnostic } from "../../support/diagnostic.js";
import { headOf, type Atom, type List, type SExpr } from "../../syntax/sexpr.js";
import { Int, type Sort } from "../../terms/sort.js";
import { variable, type Term } from "../../terms/term.js";
import { functionsOf, isMember, type FunctionEntry, type MemberEntry, type Scope, type SymbolEntry } from "../scope.js";
import { fail, numeralOf, symbolOf, tupleOf, unexpected } from "../shapes.js";
import { readSort } from "../sorts.js";
import { didYouMean } from "../suggest.js";
import { applyFunction, expectSort, type Application } from "./application.js";
import { isOpen, toArray } from "./coercion.js";
import { indexedLiteral, negativeLiteral } from "./literals.js";
import { applyMember, applyTester, fits, membersNamed, updateField, withoutRank } from "./members.js";
import { resolveFunction, takes } from "./overloads.js";
import { applyBuiltIn, applyMap, isBuiltIn } from "./sugar.js";
import { infixHint, synthFunNamed, unknownSymbol } from "./unknown.js";

/** The part of an application that is known before its head is looked at. */
export type Operands = Pick<Application, "whole" | "args" | "written" | "annotation">;

/** Gives names a meaning ahead of the scope. `annotation` is the sort given with `as`. */
export type Resolver = (name: string, annotation?: Sort) => Term | undefined;

const NO_INDICES: readonly number[] = [];

/** The names in force inside one term. Reading a term may add to the scope: named terms and weight symbols. */
export class Environment {
  readonly locals = new Map<string, Term>();
  /** The names that the term itself binds around the current place. */
  readonly boundNames: string[] = [];
  /** A macro has been used, or a lambda applied. */
  needsExpansion = false;
  /** The first constructor whose sort was left for its context to settle. */
  unsettled?: Atom;

  constructor(
    public scope: Scope,
    private readonly resolve?: Resolver,
  ) {}

  /** Binds local names until the result is called. */
  bind(bindings: readonly (readonly [name: string, term: Term])[]): () => void {
    const shadowed = bindings.map(([name]) => [name, this.locals.get(name)] as const);
    for (const [name, term] of bindings) this.locals.set(name, term);
    for (const [name] of bindings) this.boundNames.push(name);
    return () => {
      this.boundNames.length -= bindings.length;
      for (const [name, term] of shadowed) {
        if (term) this.locals.set(name, term);
        else this.locals.delete(name);
      }
    };
  }

  /** `head` is a symbol, `(_ NAME INDEX+)` or `(as IDENTIFIER SORT)`. */
  apply(head: SExpr, operands: Operands): Term {
    if (head.kind === "symbol") return this.applySymbol(head, operands);
    if (head.kind === "list" && headOf(head) === "_") return this.applyIndexed(head, operands);
    const [, inner, sort] = tupleOf(head, 3, "(as NAME SORT)");
    if (inner.kind !== "symbol" && headOf(inner) !== "_") unexpected(inner, "a name", "Write (as NAME SORT).");
    const annotation = readSort(sort, this.scope);
    return expectSort(this.apply(inner, { ...operands, annotation }), annotation, operands.whole);
  }

  /** Lets a wrong head be reported before any fault in its arguments, which may be no terms at all. */
  checkHead(head: Atom, written: readonly SExpr[], defining?: string): void {
    const { text } = head;
    if (isBuiltIn(text) || this.resolve?.(text)) return;
    const entry = this.scope.symbol(text);
    const globals = entry && !isMember(entry) ? [entry, ...functionsOf(entry)].map(({ symbol }) => symbol) : [];
    const meanings = [this.locals.get(text), ...globals];
    if (meanings.some((term) => term && (written.length === 0 || isApplicable(term)))) return;
    if (membersNamed(text, this.scope).length > 0 || this.tested(text).length > 0 || negativeLiteral(head)) return;
    if (meanings.some(Boolean)) refuseConstant(head, written[0]);
    if (text === defining)
      fail(head, "unknown-symbol", `${text} is used in its own definition.`, "Use define-fun-rec.");
    unknownSymbol(head, this.scope, this.locals.keys(), written.length > 0);
  }

  /** Notes what the term will need once it is whole. */
  call(callee: Term, application: Application): Term {
    const applied = application.args.length > 0;
    if (applied && callee.sort.kind === "Array") return this.select(callee, application);
    if (callee.kind === "defined" ? !callee.recursive : applied && callee.kind === "binder") this.needsExpansion = true;
    return applied || (application.whole.kind === "list" && !isIdentifier(application.whole))
      ? applyFunction(callee, application)
      : callee;
  }

  private applySymbol(head: Atom, operands: Operands): Term {
    const name = head.text;
    const { whole, args, written, annotation } = operands;
    const application = { whole, name, indices: NO_INDICES, annotation, args, written };
    const entry = this.scope.symbol(name);
    const local = this.locals.get(name) ?? this.resolve?.(name, annotation);
    if (local && (args.length === 0 || local.sort.kind === "Function")) return this.call(local, application);
    const other = local ? undefined : this.applyNamesake(head, functionsOf(entry), application);
    if (other) return other;
    const global = entry && !isMember(entry) ? this.globalFor(entry, application) : undefined;
    const meaning = local ?? global;
    if (global && args.length === 0) return this.call(global, application);
    // A constant does not hide a function of its name.
    if (global?.sort.kind === "Function") return this.call(global, application);
    if (!entry && isBuiltIn(name)) return this.applyBuiltIn(application);
    const members = membersNamed(name, this.scope);
    if (isBuiltIn(name) && !members.some((member) => fits(member, application))) return this.applyBuiltIn(application);
    if (members.length > 0) return this.applyMember(head, members, application);
    if (meaning) return isApplicable(meaning) ? this.call(meaning, application) : refuseConstant(head, written[0]);
    const tested = this.tested(name);
    if (tested.length > 0) return applyTester(tested, application);
    const number = negativeLiteral(head);
    if (number) return applyFunction(number, application);
    unknownSymbol(head, this.scope, this.locals.keys(), args.length > 0);
  }

  /** What none of the user's functions takes may be meant for a constructor, a selector or an operator of that name. */
  private applyNamesake(head: Atom, functions: readonly FunctionEntry[], application: Application): Term | undefined {
    if (functions.length === 0 || !(functions[0].overloads || isBuiltIn(head.text))) return undefined;
    if (functions.some(({ symbol, polymorphic }) => polymorphic ?? takes(symbol, application.args))) return undefined;
    const members = membersNamed(head.text, this.scope).filter((member) => fits(member, application));
    if (members.length > 0) return this.applyMember(head, members, application);
    try {
      return isBuiltIn(head.text) && application.args.length > 0 ? this.applyBuiltIn(application) : undefined;
    } catch (error) {
      if (!(error instanceof Diagnostic)) throw error;
      return undefined;
    }
  }

  private globalFor(entry: Exclude<SymbolEntry, MemberEntry>, application: Application): Term {
    const functions = functionsOf(entry);
    return functions.length > 0 ? resolveFunction(functions, application) : entry.symbol;
  }

  /** As in Z3, an array may be applied to an index. */
  private select(array: Term, application: Application): Term {
    const { args, written, whole } = application;
    return applyBuiltIn({ ...application, name: "select", args: [array, ...args], written: [whole, ...written] });
  }

  private applyBuiltIn(application: Application): Term {
    const { name, args } = application;
    if (name === "@" || (name === "select" && args.at(0)?.kind === "binder")) this.needsExpansion = true;
    return applyBuiltIn(application);
  }

  private applyMember(head: Atom, members: readonly MemberEntry[], application: Application): Term {
    const term = applyMember(members, application);
    if (isOpen(term.sort)) this.unsettled ??= head;
    return term;
  }

  private applyIndexed(head: List, operands: Operands): Term {
    if (head.items.length < 3) unexpected(head, "(_ NAME INDEX+)", "(_ bv5 8) and (_ extract 7 0) are indexed names.");
    const name = symbolOf(head.items[1]);
    const indices = head.items.slice(2);
    const constant = indexedLiteral(name, indices);
    if (constant && operands.args.length === 0) return constant;
    const application = { ...operands, name: name.text, indices: NO_INDICES };
    if (constant) return applyFunction(constant, application);
    if (indices.length === 1 && indices[0].kind !== "numeral") {
      const term = this.applyIndexedByName(name, withoutRank(indices[0]), application);
      if (term) return term;
    }
    if (isBuiltIn(name.text)) return applyBuiltIn({ ...application, indices: indices.map(numeralOf) });
    if (name.text === "BitVec") unexpected(head, "a term", "This is a sort. A constant is written like (_ bv5 8).");
    unknownSymbol(name, this.scope, ["is", "map", "update-field", "weight"], true);
  }

  private applyIndexedByName(name: Atom, index: SExpr, application: Application): Term | undefined {
    const applyIndex = (args: readonly Term[]): Term =>
      this.apply(index, { whole: args.length > 0 ? application.whole : index, args, written: application.written });
    switch (name.text) {
      case "is":
        return applyTester(this.knownMembers(index, "constructor"), application);
      case "update-field":
      case "update":
        return updateField(this.knownMembers(index, "selector"), application);
      case "as-array":
        return applyFunction(toArray(applyIndex([])), application);
      case "transitive-closure": {
        const { args, written } = application;
        const relation = applyIndex([]);
        if (relation.kind !== "variable") unexpected(index, "a declared relation", "Declare it with declare-fun.");
        return applyBuiltIn({ ...application, args: [relation, ...args], written: [index, ...written] });
      }
      case "map": {
        const isOperator = index.kind === "symbol" && !this.scope.symbol(index.text);
        return applyMap(isOperator ? index.text : "", application, applyIndex);
      }
      default:
        return name.text === "weight" || this.scope.weight(name.text)
          ? applyFunction(this.weightSymbol(name.text, symbolOf(index)), application)
          : undefined;
    }
  }

  private members(name: string, kind: MemberEntry["kind"]): MemberEntry[] {
    return membersNamed(name, this.scope).filter((member) => member.kind === kind);
  }

  /** The constructors that Z3's `is-NAME` could test for. */
  private tested(name: string): MemberEntry[] {
    return name.startsWith("is-") ? this.members(name.slice(3), "constructor") : [];
  }

  private knownMembers(index: SExpr, kind: MemberEntry["kind"]): MemberEntry[] {
    const { text } = symbolOf(index, `a ${kind}`);
    const members = this.members(text, kind);
    if (members.length > 0) return members;
    const known = this.scope.entries().flatMap((entry) => (entry.kind === kind ? [entry.name] : []));
    fail(index, "unknown-symbol", `Unknown ${kind} ${text}.`, didYouMean(text, known) ?? "Declare its datatype first.");
  }

  private weightSymbol(keyword: string, name: Atom): Term {
    const of = synthFunNamed(name, this.scope).symbol;
    const symbol = variable(`(_ ${keyword} ${of.name})`, Int);
    const fallback = this.scope.weight(keyword)?.fallback ?? 0n;
    this.scope = this.scope.withWeightSymbol({ symbol, keyword, of, fallback });
    return symbol;
  }
}

export function isApplicable({ sort }: Term): boolean {
  return sort.kind === "Function" || sort.kind === "Array";
}

export function isIdentifier(sexpr: SExpr): boolean {
  const head = headOf(sexpr);
  return sexpr.kind === "symbol" || head === "_" || head === "as";
}

function refuseConstant(head: Atom, first: SExpr): never {
  const hint = infixHint([head, first]) ?? "Use it with no parentheses.";
  fail(head, "arity", `${head.text} is not a function, so it takes no arguments.`, hint);
}
