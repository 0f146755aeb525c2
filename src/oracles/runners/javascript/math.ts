// mathjs: each text is a list of definitions.
import { createRequire } from "node:module";
import type { MathCollection, MathJsInstance, MathNode } from "mathjs";
import type { Statement, Wire } from "../hosts/protocol.js";
import type { Interpreter } from "./interpreter.js";
import { toWire } from "./values.js";

const require = createRequire(import.meta.url);

// The single-file bundle loads several times faster than the package's root.
const math = require("mathjs/lib/browser/math.js") as MathJsInstance;

const IMPURE = /^(random|randomInt|pickRandom|import|createUnit|config|evaluate|parse|compile)$/;
const HIGHER_ORDER = /^(map|mapSlices|apply|filter|forEach|sort|partitionSelect|solveODE)$/;

export const mathematics: Interpreter = {
  numbers: { small: true },
  toWire: mathToWire,
  outline({ text, origins }) {
    const nodes = parse(text);
    const own = nodes.flatMap(definedIn);
    const taken = new Set([...own, ...origins.map(([name]) => name)]);
    const statements = nodes.map((node) => statementOf(node, taken));
    const isFree = (name: string, user: number): boolean => {
      const definer = statements.findIndex(({ defines }) => defines.includes(name));
      return definer < 0 || (definer >= user && statements[user].kind === "effect");
    };
    const free = statements.flatMap(({ uses }, user) => uses.filter((name) => isFree(name, user)));
    return { statements, free: [...new Set(free)], origins: own.map((name) => [name, "unknown"]) };
  },
  async run({ text }, instance, outside) {
    const scope = new Map<string, unknown>([["eigs", eigs], ...outside]);
    const nodes = parse(text);
    for (const node of nodes) {
      const value: unknown = node.evaluate(scope);
      if (value !== undefined && !nameOf(node)) console.log(math.format(value, { precision: 14 }));
    }
    const exports = new Map(nodes.flatMap(definedIn).map((name) => [name, scope.get(name)]));
    instance.exports = () => exports;
    return [];
  },
};

function parse(text: string): MathNode[] {
  try {
    const root = math.parse(text);
    return math.isBlockNode(root) ? root.blocks.map(({ node }) => node) : [root];
  } catch (error) {
    const { char = 1, message } = error as Error & { char?: number };
    const lines = text.slice(0, char - 1).split("\n");
    const loc = { line: lines.length, column: lines[lines.length - 1].length };
    throw Object.assign(new SyntaxError(message.replace(/ \(char \d+\)/, "")), { loc });
  }
}

/** The name that the node assigns to. */
function nameOf(node: MathNode): string | undefined {
  if (math.isFunctionAssignmentNode(node)) return node.name;
  return math.isAssignmentNode(node) ? node.object.filter(math.isSymbolNode)[0]?.toString() : undefined;
}

function definedIn(root: MathNode): string[] {
  if (math.isFunctionAssignmentNode(root)) return [root.name];
  return root.filter(() => true).flatMap((node) => nameOf(node) ?? []);
}

/** `taken` are the names that users' code has given a meaning. */
function statementOf(node: MathNode, taken: ReadonlySet<string>): Statement {
  const isFunction = math.isFunctionAssignmentNode(node);
  const isNumber = math.isAssignmentNode(node) && !node.index && math.isConstantNode(node.value);
  const symbols = (isNumber ? [] : node.filter(math.isSymbolNode)).map(String);
  const uses = symbols.filter((name) => !isFunction || !node.params.includes(name));
  const hasEffect = (part: MathNode): boolean =>
    (math.isAssignmentNode(part) && Boolean(part.index)) ||
    (math.isSymbolNode(part) && IMPURE.test(part.name)) ||
    (math.isFunctionNode(part) &&
      [part.fn, ...part.args].some(
        (it) => taken.has(String(it)) && (it === part.fn || HIGHER_ORDER.test(part.fn.name)),
      ));
  return {
    inert: isFunction || node.filter(hasEffect).length === 0,
    binds: definedIn(node),
    deferred: isFunction ? uses : [],
    shown: node.toString(),
    text: JSON.stringify(node),
    kind: isFunction || isNumber ? "constant" : "effect",
    defines: definedIn(node),
    uses,
  };
}

/** mathjs's own gives up on some real matrices, such as cyclic permutations. Those still get their eigenvalues. */
function eigs(matrix: MathCollection, ...options: []): unknown {
  try {
    return math.eigs(matrix, ...options);
  } catch (error) {
    const rows = math.matrix(matrix).toArray() as number[][];
    if (!rows.every((row) => row.length === rows.length && row.every(Number.isFinite))) throw error;
    const { EigenvalueDecomposition } = require("ml-matrix") as typeof import("ml-matrix");
    const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(rows);
    const values = realEigenvalues.map((re, i) =>
      imaginaryEigenvalues[i] ? math.complex(re, imaginaryEigenvalues[i]) : re,
    );
    return { values: math.matrix(values.sort((a, b) => Number(math.abs(a)) - Number(math.abs(b)))) };
  }
}

function mathToWire(result: unknown): Wire {
  if (typeof result !== "object") return toWire(result);
  if (math.isMatrix(result)) return mathToWire(result.toArray());
  if (Array.isArray(result)) return result.map(mathToWire);
  if (math.isComplex(result)) return result.im === 0 ? toWire(result.re) : { other: result.toString() };
  if (math.isBigNumber(result))
    return result.isInteger() ? { integer: result.toFixed() } : { float: result.toString() };
  if (math.isFraction(result)) return { fraction: [`${result.s < 0 ? "-" : ""}${result.n}`, `${result.d}`] };
  return toWire(result);
}
