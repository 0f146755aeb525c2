// The operators that come with a declared sort. Each instance of a parametric datatype has its own.
import { printSort, printSymbol } from "./printing/spelling.js";
import { Bool, sortArguments, substituteSorts, type Constructor, type Sort } from "./sort.js";
import { apply, termValue, type Apply, type Member, type Operator, type Term } from "./term.js";
import { checkArity, construct, describeSort, mismatch } from "./theories/signature.js";

const instances = new WeakMap<Sort, readonly Constructor[]>();
const members = new WeakMap<Sort, Map<string, Operator>>();

/** The constructors of a datatype sort, with its arguments in place of the datatype's parameters. */
export function constructorsOf(sort: Sort): readonly Constructor[] {
  if (sort.kind !== "Datatype") return [];
  const { parameters, constructors } = sort.datatype;
  if (parameters.length === 0) return constructors;
  let instance = instances.get(sort);
  if (instance?.length !== constructors.length) {
    const bindings = new Map(parameters.map((parameter, i) => [parameter, sort.args[i]]));
    instance = constructors.map(({ name, fields }) => ({
      name,
      fields: fields.map((field) => ({ name: field.name, sort: substituteSorts(field.sort, bindings) })),
    }));
    instances.set(sort, instance);
  }
  return instance;
}

interface Description extends Pick<Operator, "doc" | "annotated" | "evaluate"> {
  readonly parameters: readonly Sort[];
  readonly result: Sort;
}

function member(role: Member["role"], owner: Sort, name: string, describe: () => Description): Operator {
  const known = members.get(owner) ?? new Map<string, Operator>();
  const cached = known.get(role + name);
  if (cached) return cached;
  const { parameters, result, ...rest } = describe();
  const head = role === "tester" ? `(_ is ${printSymbol(name)})` : printSymbol(name);
  const operator: Operator = {
    ...rest,
    name,
    key: `${role} ${owner.key}${JSON.stringify(name)}`,
    member: { role, owner },
    signature: `${parameters.length ? `(${head} ${parameters.map(printSort).join(" ")})` : head} ${printSort(result)}`,
    sort(args) {
      const wrong = parameters.findIndex((parameter, i) => parameter !== args[i]);
      const arity = checkArity(args.length, parameters.length);
      return arity ?? (wrong < 0 ? result : mismatch(`needs ${describeSort(parameters[wrong])} here`, wrong));
    },
  };
  members.set(owner, known.set(role + name, operator));
  return operator;
}

function constructorWhere(sort: Sort, name: string, test: (constructor: Constructor) => boolean): Constructor {
  const found = constructorsOf(sort).find(test);
  if (!found) throw new TypeError(`${printSort(sort)} has no ${name}`);
  return found;
}

function mentions(sort: Sort, part: Sort): boolean {
  return sort === part || sortArguments(sort).some((arg) => mentions(arg, part));
}

/** Whether the constructor's fields leave a parameter of the datatype open, as those of `nil` do. */
function isAmbiguous(sort: Sort, name: string): boolean {
  if (sort.kind !== "Datatype") return false;
  const fields = sort.datatype.constructors.find((constructor) => constructor.name === name)?.fields ?? [];
  return sort.datatype.parameters.some((parameter) => !fields.some((field) => mentions(field.sort, parameter)));
}

export function constructorOf(sort: Sort, name: string): Operator {
  return member("constructor", sort, name, () => ({
    doc: `Builds ${describeSort(sort)}.`,
    parameters: constructorWhere(sort, name, (c) => c.name === name).fields.map((field) => field.sort),
    result: sort,
    annotated: isAmbiguous(sort, name),
    evaluate: construct,
  }));
}

export function selectorOf(sort: Sort, field: string): Operator {
  return member("selector", sort, field, () => {
    const { name, fields } = constructorWhere(sort, field, (c) => c.fields.some((f) => f.name === field));
    const position = fields.findIndex((f) => f.name === field);
    return {
      doc: `A field of ${name}. On a value built otherwise it is unspecified.`,
      parameters: [sort],
      result: fields[position].sort,
      evaluate: ([value]) =>
        (value as Apply).operator.name === name ? termValue((value as Apply).args[position]) : undefined,
    };
  });
}

export function testerOf(sort: Sort, name: string): Operator {
  return member("tester", sort, name, () => ({
    doc: `Whether a value was built by ${constructorWhere(sort, name, (c) => c.name === name).name}.`,
    parameters: [sort],
    result: Bool,
    evaluate: ([value]) => (value as Apply).operator.name === name,
  }));
}

function elementNamed(sort: Sort, name: string): Operator {
  return member("element", sort, name, () => ({
    doc: `A value of ${printSort(sort)}, unlike any of another name.`,
    parameters: [],
    result: sort,
    evaluate: construct,
  }));
}

/** Whether values of the sort can hold elements of an uninterpreted sort, which mean nothing outside one model. */
export function isAbstract(sort: Sort, seen: Set<unknown> = new Set()): boolean {
  if (sort.kind === "Uninterpreted") return true;
  const parts = [...sortArguments(sort)];
  if (sort.kind === "Datatype" && !seen.has(sort.datatype)) {
    seen.add(sort.datatype);
    parts.push(...sort.datatype.constructors.flatMap(({ fields }) => fields.map((field) => field.sort)));
  }
  return parts.some((part) => isAbstract(part, seen));
}

/** A value of an uninterpreted sort, as a model has them. Different numbers give different values. */
export function elementOf(sort: Sort, number: number): Term {
  return apply(elementNamed(sort, `${printSort(sort).replaceAll("|", "")}!val!${number}`), []);
}

/** The operator with this `member` and `name`. */
export function memberOperator({ role, owner }: Member, name: string): Operator {
  return { constructor: constructorOf, selector: selectorOf, tester: testerOf, element: elementNamed }[role](
    owner,
    name,
  );
}
