import type { Substitution, Term, Variable } from "../../terms/term.js";

/** Extends `binding` so that each pattern that is one of `variables` stands for the term in its place. */
export function match(
  patterns: readonly Term[],
  terms: readonly Term[],
  variables: readonly Variable[],
  binding: Substitution = new Map(),
): Substitution | undefined {
  const extended = new Map(binding);
  for (const [i, pattern] of patterns.entries()) {
    if (pattern.kind !== "variable" || !variables.includes(pattern)) continue;
    if ((extended.get(pattern) ?? terms[i]) !== terms[i]) return undefined;
    extended.set(pattern, terms[i]);
  }
  return extended;
}

/** Whether matching these patterns would bind a variable that is still open. */
export function bindsMore(patterns: readonly Term[], variables: readonly Variable[], binding: Substitution): boolean {
  return variables.some((variable) => !binding.has(variable) && patterns.includes(variable));
}
