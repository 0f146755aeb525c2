// The rules that choose between two terms, whether they say `ite` or hide it in a macro.
import { Bool } from "../../../../terms/sort.js";
import { isApply } from "../../../../terms/term.js";
import { freeVariables } from "../../../../terms/traverse.js";
import { derive, production, restricted, type Derivation, type Production, type Rules } from "../bank/rules.js";

/** A rule of the start symbol whose two branches are the start symbol again. */
interface Conditional {
  readonly rule: Production;
  /** Its condition, as a rule of a nonterminal that is added for guards. */
  readonly guard: Production;
  readonly then: number;
  readonly otherwise: number;
}

const CONNECTIVES = new Set<string | undefined>(["not", "and", "or", "xor", "=>"]);

function conditionalOf(rule: Production, guards: number): Conditional[] {
  const { head, meaning, holes, operands } = rule;
  if (head !== 0 || !isApply(meaning, "ite")) return [];
  const [condition, ...branches] = meaning.args;
  const [then, otherwise] = branches.map((branch) => holes.findIndex((hole) => hole === branch));
  const tested = freeVariables(condition);
  const isBranch = (position: number): boolean => operands[position] === 0 && !tested.has(holes[position]);
  if (!isBranch(then) || !isBranch(otherwise) || then === otherwise) return [];
  const others = <T>(items: readonly T[]): T[] => items.filter((_, i) => i !== then && i !== otherwise);
  return [{ rule, then, otherwise, guard: production(guards, condition, others(holes), others(operands)) }];
}

export class Conditionals {
  /** The number of the added nonterminal. */
  readonly guards: number;
  private readonly all: readonly Conditional[];

  constructor(private readonly rules: Rules) {
    this.guards = rules.sorts.length;
    this.all = rules.productions.flatMap((rule) => conditionalOf(rule, this.guards));
  }

  get exist(): boolean {
    return this.all.length > 0;
  }

  /** `rules` for the terms at a tree's leaves. */
  forLeaves(rules: Rules): Rules {
    return restricted(rules, 0, (rule) => !this.branches(rule));
  }

  /** `rules` for its tests. The tree itself does the work of the connectives. */
  forGuards(rules: Rules): Rules {
    const productions = [
      ...rules.productions.filter((rule) => !this.branches(rule)),
      ...this.all.map(({ guard }) => guard),
    ];
    const isAtomic = ({ operator, operands, head }: Production): boolean =>
      !CONNECTIVES.has(operator) || operands.some((operand) => operand !== head);
    return restricted({ ...rules, sorts: [...rules.sorts, Bool], productions }, this.guards, isAtomic);
  }

  /** The term that chooses by a guard. Two tests that share a branch become one, if the grammar has the connective. */
  join(guard: Derivation, then: Derivation, otherwise: Derivation): Derivation {
    const conditional = this.all.find((c) => c.guard === guard.production) as Conditional;
    const { rule } = conditional;
    const merged = rule.operator === "ite" ? this.merged(rule, guard.children[0], then, otherwise) : undefined;
    const tests = [...guard.children];
    const childAt = (i: number): Derivation =>
      i === conditional.then ? then : i === conditional.otherwise ? otherwise : (tests.shift() as Derivation);
    return merged ?? derive(rule, ...rule.holes.map((_, i) => childAt(i)));
  }

  private branches(rule: Production): boolean {
    return rule.operator === "ite" || this.all.some((conditional) => conditional.rule === rule);
  }

  private merged(rule: Production, test: Derivation, then: Derivation, otherwise: Derivation): Derivation | undefined {
    const [condition] = rule.operands;
    const connective = (name: string): Production | undefined =>
      this.rules.productions.find(
        ({ head, operator, operands }) =>
          head === condition && operator === name && operands.length === 2 && operands.every((n) => n === head),
      );
    const [and, or] = [connective("and"), connective("or")];
    if (and && then.production === rule && then.children[2] === otherwise) {
      return derive(rule, derive(and, test, then.children[0]), then.children[1], otherwise);
    }
    if (or && otherwise.production === rule && otherwise.children[1] === then) {
      return derive(rule, derive(or, test, otherwise.children[0]), then, otherwise.children[2]);
    }
    return undefined;
  }
}
