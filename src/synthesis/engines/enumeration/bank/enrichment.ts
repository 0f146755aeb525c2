// More constants as leaves. One that the grammar can only spell out, as 50 from 1, + and <<, then counts as small too.
import { literal, termValue, valueTerm, type Scalar, type Term } from "../../../../terms/term.js";
import { valuesOfLiterals } from "../../../../terms/values/special.js";
import { allValues, domainSize } from "../../../../terms/values/values.js";
import { KNOBS } from "../knobs.js";
import { Bank } from "./bank.js";
import { seedsOf, type Landmarks } from "./constants.js";
import { costOf, groundProductions, production, termOf, type Production, type Rules } from "./rules.js";

export class Enrichment {
  private ground?: Bank;
  private always?: readonly Production[];

  constructor(
    private readonly rules: Rules,
    /** Values that are worth spelling out. */
    private readonly landmarks: Landmarks,
    /** The literals of the oracles' sources. */
    private readonly written: readonly Scalar[],
  ) {}

  /** Whether `enriched` is likely to add anything. */
  get matter(): boolean {
    return this.rules.anyConstant.size > 0 || this.standing.length > 0;
  }

  /** The constants that are added whatever the examples. */
  get standing(): readonly Production[] {
    return (this.always ??= this.rules.sorts.flatMap((sort, head) => {
      if (sort.kind === "BitVec" && sort.width > 4 && domainSize(sort) <= KNOBS.rules.listed) {
        return [...allValues(sort)].flatMap((value) => this.leaf(head, literal(value as bigint, sort)));
      }
      if (this.rules.anyConstant.has(head)) return this.fromSources(head);
      const wanted = sort.kind === "Int" ? this.landmarks.get(sort) : [];
      return (wanted ?? []).flatMap((constant) => this.leaf(head, constant));
    }));
  }

  /** The rules with the standing constants and, where any constant is allowed, those that `suggest` gives. */
  enriched(suggest: () => readonly Term[] = () => []): Rules {
    const { productions, sorts, anyConstant } = this.rules;
    const open = [...anyConstant].filter((head) => domainSize(sorts[head]) > KNOBS.rules.listed);
    const suggested = [...new Set(open.length > 0 ? suggest() : [])].flatMap((constant) =>
      open.filter((head) => sorts[head] === constant.sort).flatMap((head) => this.leaf(head, constant)),
    );
    return { ...this.rules, productions: [...productions, ...this.standing, ...suggested] };
  }

  private fromSources(head: number): Production[] {
    const sort = this.rules.sorts[head];
    const seeds = seedsOf(sort, this.landmarks);
    const constants = this.written.flatMap((text) => valuesOfLiterals(sort, [text]).slice(0, 1));
    const fresh = [...new Set(constants.map((value) => valueTerm(value, sort)))].filter((term) => !seeds.has(term));
    const cost = fresh.length > KNOBS.rules.written.cheap ? KNOBS.rules.cost.literal : 1;
    return fresh.slice(0, KNOBS.rules.written.most).map((constant) => production(head, constant, [], [], cost));
  }

  private leaf(head: number, constant: Term): Production[] {
    if (this.rules.anyConstant.has(head)) return [production(head, constant, [], [], KNOBS.rules.cost.literal)];
    const ground = (this.ground ??= this.groundBank());
    const store = ground.stores[head];
    const id = store.find(ground.space.encode(store.sort, () => termValue(constant)));
    const spelling = id < 0 ? undefined : ground.derivation(store, id);
    return spelling && costOf(spelling) > KNOBS.rules.cost.spelt
      ? [production(head, termOf(spelling), [], [], KNOBS.rules.cost.spelt)]
      : [];
  }

  private groundBank(): Bank {
    const productions = groundProductions(this.rules);
    const bank = new Bank({ ...this.rules, parameters: [], productions }, [[]]);
    while (bank.steps < KNOBS.rules.spelling && bank.grow());
    return bank;
  }
}
