// What each top-level statement of a module defines and uses.
import { parse, type AnyNode, type Node, type Token } from "acorn";
import { analyze, type Reference } from "eslint-scope";
import type { Origin, Outline, Statement } from "../../hosts/protocol.js";
import { Inertness, settingOf } from "./inertness.js";

/** Assigning to a member of one of these makes a global variable. */
const GLOBAL_OBJECTS = ["globalThis", "global"];

export function outlineOf(text: string, above: ReadonlyMap<string, Origin>): Outline {
  const tokens: Token[] = [];
  const options = { ecmaVersion: "latest", sourceType: "module", ranges: true, locations: true } as const;
  const program = parse(text, { ...options, onToken: tokens });
  const manager = analyze(program as Parameters<typeof analyze>[0], { ecmaVersion: 2025, sourceType: "module" });
  const [outside, top] = manager.scopes;
  const references = [...outside.through, ...top.variables.flatMap((variable) => variable.references)];
  const startOf = (node: object): number => (node as Node).start;
  const inertness = new Inertness((name) => !above.has(name) && !top.set.has(name));
  const statements = program.body.map((node): Statement => {
    const holds = (inner: object): boolean => node.start <= startOf(inner) && startOf(inner) < node.end;
    const own = references.filter(({ identifier }) => holds(identifier));
    const declared = top.variables.filter(({ identifiers }) => identifiers.some(holds)).map(({ name }) => name);
    const written = own.filter((reference) => reference.isWrite()).map(nameOf);
    const [owner, setting] = settingOf(node) ?? [];
    const exported = exportedBy(node);
    return {
      inert: inertness.of(node),
      binds: [...declared, ...exported, ...(owner && setting !== "version" ? [owner] : [])],
      deferred: [...new Set(own.filter(({ from }) => from.variableScope !== top || exported.length > 0).map(nameOf))],
      text: tokensIn(text, tokens, node),
      kind: kindOf(node),
      defines: [...declared, ...written, ...exported, ...assignedBy(node)],
      uses: [...new Set(own.map(nameOf))],
    };
  });
  return {
    statements,
    free: [...new Set(outside.through.map(nameOf))],
    origins: top.variables.map(({ name }) => [name, "unknown"]),
  };
}

function nameOf({ identifier }: Reference): string {
  return identifier.name;
}

/** A line break after `return` and its like ends a statement, so that one is kept. */
function tokensIn(text: string, tokens: readonly Token[], node: Node): string {
  const own = tokens.filter(({ start }) => node.start <= start && start < node.end);
  const words = own.map(({ start, end }) => text.slice(start, end));
  const breaksAfter = (i: number): boolean =>
    own[i].loc?.end.line !== own[i + 1]?.loc?.start.line &&
    (/^(return|yield|break|continue|async|\+\+|--)$/.test(words[i]) || /^(\+\+|--)$/.test(words[i + 1]));
  return words.map((word, i) => word + (breaksAfter(i) ? "\n" : " ")).join("");
}

function kindOf(node: AnyNode): Statement["kind"] {
  if (node.type === "ImportDeclaration") return node.specifiers.length > 0 ? "import" : "effect";
  return isConstant(node) ? "constant" : "effect";
}

function isConstant(node: AnyNode | null | undefined): boolean {
  switch (node?.type) {
    case undefined:
    case "EmptyStatement":
    case "FunctionDeclaration":
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      return true;
    case "Literal":
      return !node.regex;
    case "UnaryExpression":
      return isConstant(node.argument);
    case "BinaryExpression":
      return isConstant(node.left) && isConstant(node.right);
    case "ExportNamedDeclaration":
    case "ExportDefaultDeclaration":
      return !("source" in node && node.source) && isConstant(node.declaration);
    case "VariableDeclaration":
      return node.kind === "const" && node.declarations.every(({ init }) => isConstant(init));
    default:
      return false;
  }
}

function exportedBy(node: AnyNode): string[] {
  if (node.type !== "ExportNamedDeclaration") return [];
  return node.specifiers.map(({ exported }) => (exported.type === "Identifier" ? exported.name : `${exported.value}`));
}

/** The names whose members are assigned to anywhere in the node: `f` for `f.exact = true`. */
function assignedBy(node: AnyNode): string[] {
  const target = node.type === "AssignmentExpression" ? node.left : node.type === "UpdateExpression" && node.argument;
  const children = Object.values(node)
    .flat()
    .filter((child): child is AnyNode => typeof child?.type === "string");
  return [...(target && target.type === "MemberExpression" ? rootOf(target) : []), ...children.flatMap(assignedBy)];
}

function rootOf(node: AnyNode): string[] {
  if (node.type === "MemberExpression") return rootOf(node.object);
  return node.type !== "Identifier" ? [] : [GLOBAL_OBJECTS.includes(node.name) ? "*" : node.name];
}
