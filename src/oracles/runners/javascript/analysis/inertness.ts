// Which statements only define things. When in doubt, one does not.
import type { AnyNode } from "acorn";

/** Built-ins that compute a value from their arguments, and do nothing else. */
const PURE =
  /^(BigInt|Number|String|Boolean|Map|Set|RegExp|Symbol|Array|(Big)?(Uint|Int|Float)\d+Array|Object\.freeze|Array\.(from|of)|BigInt\.\w+|Number\.\w+|Math\.(?!random)\w+)$/;
/** The properties of a function that tell us how to call it. */
export const SETTINGS = ["exact", "native", "version"];

export class Inertness {
  /** The names that this text has bound to functions, and to data that nothing else holds. */
  private readonly functions = new Set<string>();
  private readonly data = new Set<string>();

  /** `isGlobal` tells whether a name still means the built-in. */
  constructor(private readonly isGlobal: (name: string) => boolean) {}

  /** Call it on each top-level statement in turn. */
  of(node: AnyNode | null | undefined): boolean {
    switch (node?.type) {
      case undefined:
      case "EmptyStatement":
        return true;
      case "ImportDeclaration":
        return node.specifiers.length > 0;
      case "FunctionDeclaration":
        return Boolean(this.functions.add(node.id?.name ?? ""));
      case "ExportNamedDeclaration":
      case "ExportDefaultDeclaration":
        return this.of(node.declaration);
      case "VariableDeclaration":
        return node.declarations.every(({ id, init }) => id.type === "Identifier" && this.declares(id.name, init));
      case "ExpressionStatement":
        return settingOf(node) ? this.isSetting(node.expression) : this.isValue(node.expression);
      default:
        return this.isValue(node);
    }
  }

  private declares(name: string, init: AnyNode | null | undefined): boolean {
    if (init?.type.includes("FunctionExpression")) this.functions.add(name);
    else if (this.isValue(init, true)) this.data.add(name);
    return this.isValue(init);
  }

  private isSetting(node: AnyNode): boolean {
    if (node.type !== "AssignmentExpression" || node.left.type !== "MemberExpression") return false;
    return this.functions.has(dottedName(node.left.object) ?? "") && this.isValue(node.right);
  }

  /** Under `own`, it must also hold nothing from outside and no function, since it is about to be taken apart. */
  private isValue(node: AnyNode | null | undefined, own = false): boolean {
    const all = (nodes: readonly (AnyNode | null)[], strict = own): boolean =>
      nodes.every((it) => this.isValue(it, strict));
    switch (node?.type) {
      case undefined:
      case "Literal":
        return true;
      case "Identifier":
        return !own || this.data.has(node.name) || ["undefined", "Infinity", "NaN"].includes(node.name);
      case "FunctionExpression":
      case "ArrowFunctionExpression":
        return !own;
      case "ClassDeclaration":
      case "ClassExpression":
        return (
          !own &&
          !node.superClass &&
          node.body.body.every(
            (it) => it.type !== "StaticBlock" && !it.computed && (!it.static || this.isValue(it.value)),
          )
        );
      case "ArrayExpression":
        return all(node.elements);
      case "ObjectExpression":
        return all(node.properties);
      case "Property":
        return (!node.computed || this.isValue(node.key, true)) && this.isValue(node.value, own);
      case "SpreadElement":
        return this.isValue(node.argument, true);
      case "TemplateLiteral":
        return all(node.expressions);
      case "UnaryExpression":
        return node.operator !== "delete" && this.isValue(node.argument, own);
      case "BinaryExpression":
      case "LogicalExpression":
        return all([node.left, node.right]);
      case "ConditionalExpression":
        return all([node.test, node.consequent, node.alternate]);
      case "MemberExpression":
        return this.isPure(node) || all(node.computed ? [node.object, node.property] : [node.object], true);
      case "CallExpression":
      case "NewExpression":
        return this.isPure(node.callee) && all(node.arguments, true);
      default:
        return false;
    }
  }

  private isPure(node: AnyNode): boolean {
    const name = dottedName(node) ?? "";
    return PURE.test(name) && this.isGlobal(name.split(".")[0]);
  }
}

/** For `f.exact = true` and its like, the function and the property. */
export function settingOf(node: AnyNode): [owner: string, property: string] | undefined {
  if (node.type !== "ExpressionStatement" || node.expression.type !== "AssignmentExpression") return undefined;
  const [owner, property, more] = dottedName(node.expression.left)?.split(".") ?? [];
  return SETTINGS.includes(property) && !more ? [owner, property] : undefined;
}

function dottedName(node: AnyNode): string | undefined {
  if (node.type === "Identifier") return node.name;
  if (node.type !== "MemberExpression" || node.computed) return undefined;
  const [owner, property] = [dottedName(node.object), dottedName(node.property)];
  return owner && property && `${owner}.${property}`;
}
