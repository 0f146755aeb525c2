/** Straight-line JavaScript under construction. Only names made here and numbers enter it, never a user's text. */
export class Code {
  readonly lines: string[] = [];
  private readonly names = new Map<string, string>();

  /** A name for the value of `expression`, which is computed once. */
  name(expression: string): string {
    let name = this.names.get(expression);
    if (name === undefined) {
      name = `t${this.names.size}`;
      this.names.set(expression, name);
      this.lines.push(`const ${name} = ${expression};`);
    }
    return name;
  }
}
