// Regular expressions with intersection and complement, and their derivatives (Brzozowski).
import type { Apply, Literal, Term } from "../../../../terms/term.js";
import { fold } from "../../../../terms/traverse.js";
import { codesOf, MAX_CODE } from "../../../../terms/values/characters.js";

/** Within one `Regexes`, two that are built alike are `===`. A nullable one matches the empty string. */
export type Regex = { readonly id: number; readonly nullable: boolean } & Form;

type Form =
  | { readonly kind: "range"; readonly low: number; readonly high: number }
  | { readonly kind: "concat"; readonly head: Regex; readonly tail: Regex }
  | { readonly kind: "union" | "inter"; readonly parts: readonly Regex[] }
  | { readonly kind: "loop"; readonly body: Regex; readonly least: number; readonly most: number }
  | { readonly kind: "complement"; readonly body: Regex };

/** Builds expressions in a form that leaves each one finitely many derivatives. */
export class Regexes {
  /** The codes at which a run of characters begins that no expression so far tells apart. */
  readonly boundaries = new Set([0]);
  private readonly interned = new Map<string, Regex>();
  private readonly derivatives = new Map<number, Regex>();

  readonly none = this.intern("union ", false, { kind: "union", parts: [] });
  readonly all = this.intern("inter ", true, { kind: "inter", parts: [] });
  readonly empty = this.intern("empty", true, { kind: "loop", body: this.none, least: 0, most: 0 });
  readonly any = this.range(0, MAX_CODE);

  /** How many derivatives have been taken. */
  get work(): number {
    return this.derivatives.size;
  }

  range(low: number, high: number): Regex {
    if (low > high) return this.none;
    this.boundaries.add(low);
    if (high < MAX_CODE) this.boundaries.add(high + 1);
    return this.intern(`range ${low} ${high}`, false, { kind: "range", low, high });
  }

  word(text: string): Regex {
    return this.concat(codesOf(text).map((code) => this.range(code, code)));
  }

  concat(parts: readonly Regex[]): Regex {
    if (parts.includes(this.none)) return this.none;
    return parts.reduceRight((tail, head) => {
      if (head === this.empty || tail === this.empty) return head === this.empty ? tail : head;
      return this.intern(`concat ${head.id} ${tail.id}`, head.nullable && tail.nullable, {
        kind: "concat",
        head,
        tail,
      });
    }, this.empty);
  }

  union(parts: readonly Regex[]): Regex {
    return this.junction("union", parts, this.all);
  }

  inter(parts: readonly Regex[]): Regex {
    return this.junction("inter", parts, this.none);
  }

  complement(body: Regex): Regex {
    if (body === this.none || body === this.all) return body === this.none ? this.all : this.none;
    if (body.kind === "complement") return body.body;
    return this.intern(`complement ${body.id}`, !body.nullable, { kind: "complement", body });
  }

  loop(body: Regex, least: number, most: number): Regex {
    if (least > most) return this.none;
    if (most === 0) return this.empty;
    if (body === this.any && least === 0 && most === Infinity) return this.all;
    return this.intern(`loop ${body.id} ${least} ${most}`, least === 0 || body.nullable, {
      kind: "loop",
      body,
      least,
      most,
    });
  }

  /** What may follow this character in a match. */
  derivative(regex: Regex, code: number): Regex {
    const key = regex.id * (MAX_CODE + 1) + code;
    let known = this.derivatives.get(key);
    if (!known) this.derivatives.set(key, (known = this.derive(regex, code)));
    return known;
  }

  /** Undefined unless the term is a constant expression. */
  of(root: Term): Regex | undefined {
    const operands = (term: Term): readonly Term[] =>
      term.kind === "apply" ? term.args.filter(({ sort }) => sort.kind === "RegLan") : [];
    const combine = (term: Term, parts: (Regex | undefined)[]): Regex | undefined =>
      term.kind === "apply" && !term.operator.member && parts.every((part) => part !== undefined)
        ? this.translate(term, parts)
        : undefined;
    return fold(root, combine, new Map(), operands);
  }

  private translate({ operator, args, indices }: Apply, parts: readonly Regex[]): Regex | undefined {
    const texts = args.every(({ kind }) => kind === "literal") && args.map((arg) => (arg as Literal).value as string);
    switch (operator.name) {
      case "re.none":
        return this.none;
      case "re.all":
        return this.all;
      case "re.allchar":
        return this.any;
      case "str.to_re":
        return texts ? this.word(texts[0]) : undefined;
      case "re.range": {
        if (!texts) return undefined;
        const [low, high] = texts.map(codesOf);
        return low.length === 1 && high.length === 1 ? this.range(low[0], high[0]) : this.none;
      }
      case "re.++":
        return this.concat(parts);
      case "re.union":
        return this.union(parts);
      case "re.inter":
        return this.inter(parts);
      case "re.diff":
        return this.inter([parts[0], this.complement(this.union(parts.slice(1)))]);
      case "re.comp":
        return this.complement(parts[0]);
      case "re.*":
        return this.loop(parts[0], 0, Infinity);
      case "re.+":
        return this.loop(parts[0], 1, Infinity);
      case "re.opt":
        return this.loop(parts[0], 0, 1);
      case "re.^":
        return this.loop(parts[0], indices[0], indices[0]);
      case "re.loop":
        return indices.length === 2 ? this.loop(parts[0], indices[0], indices[1]) : undefined;
      default:
        return undefined;
    }
  }

  private derive(regex: Regex, code: number): Regex {
    const after = (part: Regex): Regex => this.derivative(part, code);
    switch (regex.kind) {
      case "range":
        return regex.low <= code && code <= regex.high ? this.empty : this.none;
      case "concat": {
        const inHead = this.concat([after(regex.head), regex.tail]);
        return regex.head.nullable ? this.union([inHead, after(regex.tail)]) : inHead;
      }
      case "union":
        return this.union(regex.parts.map(after));
      case "inter":
        return this.inter(regex.parts.map(after));
      case "complement":
        return this.complement(after(regex.body));
      case "loop":
        return this.concat([after(regex.body), this.loop(regex.body, Math.max(regex.least - 1, 0), regex.most - 1)]);
    }
  }

  private junction(kind: "union" | "inter", operands: readonly Regex[], decisive: Regex): Regex {
    if (operands.includes(decisive)) return decisive;
    const parts = [...new Set(operands.flatMap((part) => (part.kind === kind ? part.parts : part)))];
    if (parts.length === 1) return parts[0];
    const ids = parts.map(({ id }) => id).sort((a, b) => a - b);
    const nullable = kind === "union" ? parts.some((part) => part.nullable) : parts.every((part) => part.nullable);
    return this.intern(`${kind} ${ids.join()}`, nullable, { kind, parts });
  }

  private intern(key: string, nullable: boolean, form: Form): Regex {
    let known = this.interned.get(key);
    if (!known) this.interned.set(key, (known = { ...form, id: this.interned.size, nullable }));
    return known;
  }
}
