// Answers in doubt may guide a search, but no verdict rests on one until it has been asked again.
import type { StoredFunction } from "../../../oracles/function.js";
import type { Assumption } from "../../../oracles/oracle.js";
import type { Binding } from "../../../oracles/registry.js";
import { Diagnostic } from "../../../support/diagnostic.js";
import { scoped, Stopped, within } from "../../../support/stop.js";
import { valueKey } from "../../../terms/values/values.js";

/** The answers that a verdict rests on. */
export type Support = ReadonlyMap<StoredFunction, readonly Assumption[]>;

export interface Search<Answer> {
  /** Under `isGuided`, the oracles take their answers in doubt for true, so nothing that it finds may be shown as final. */
  solve(signal: AbortSignal, isGuided: boolean): Promise<Answer>;
  /** Present if answers in doubt can guide it. Yields undefined where it cannot tell, and all that was used counts. */
  supportOf?(answer: Answer, signal: AbortSignal): Promise<Support | undefined>;
}

const GUIDED = {
  /** New calls that it may make, if there are fewer answers in doubt than this. A stale answer could hide a model for ever. */
  leastCalls: 16,
  /** Its share of the time and of the budget. */
  share: 0.5,
  /** Its time is this, and twice what it would take to ask all the answers in doubt again. */
  leastMilliseconds: 3000,
};

/** An oracle whose process keeps coming out otherwise gets so many tries. */
const MOST_TRIES = 3;

/** Solves, and yields only an answer whose support the oracles have given in their present state. */
export async function solveTrusted<Answer extends { readonly kind: string }>(
  binding: Binding,
  search: Search<Answer>,
  signal: AbortSignal,
  deadline: number,
): Promise<Answer> {
  const guided = await solveGuided(binding, search, signal, deadline);
  if (guided && (await isConfirmed(guided.support, signal)) && binding.isIntact) return guided.answer;
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    if (!binding.isIntact) await binding.renew(signal);
    const answer = await search.solve(signal, false);
    if (binding.isIntact || isUndecided(answer)) return answer;
    const support = reliedOn(binding);
    await binding.renew(signal);
    if ((await isConfirmed(support, signal)) && binding.isIntact) return answer;
  }
  throw new Diagnostic("oracle-changed", "The oracles answer differently each time that their process is rebuilt.", {
    hint: "Seed what the code above draws at random, and mend the call that hangs or crashes.",
  });
}

async function solveGuided<Answer extends { readonly kind: string }>(
  binding: Binding,
  search: Search<Answer>,
  parent: AbortSignal,
  deadline: number,
): Promise<{ answer: Answer; support: Support } | undefined> {
  const oracles = [...binding.oracles.values()];
  const stores = oracles.map(({ store }) => store);
  const doubted = stores.reduce((sum, store) => sum + store.doubted.size, 0);
  if (doubted === 0 || !search.supportOf) return undefined;
  let left = Math.min(Math.max(doubted, GUIDED.leastCalls), GUIDED.share * oracles[0].allowance);
  const worth = stores.reduce(
    (sum, it) => sum + 2 * it.doubted.size * (it.millisecondsPerCall ?? 0),
    GUIDED.leastMilliseconds,
  );
  for (const oracle of oracles) oracle.use(oracle.store.credulous());
  try {
    return await scoped(parent, async (limited, cancel) => {
      const unwatch = oracles.map((oracle) => oracle.watch(() => --left < 0 && cancel()));
      return within(Math.min(worth, GUIDED.share * (deadline - performance.now())), limited, async (signal) => {
        const answer = await search.solve(signal, true);
        if (isUndecided(answer)) return undefined;
        const used = reliedOn(binding);
        return { answer, support: (await search.supportOf?.(answer, signal)) ?? used };
      }).finally(() => unwatch.forEach((stop) => stop()));
    });
  } catch (error) {
    // A stale answer may refute a lemma, or lead to an input that fails.
    if (parent.aborted || !(error instanceof Stopped || error instanceof Diagnostic)) throw error;
    return undefined;
  } finally {
    oracles.forEach((oracle, i) => oracle.use(stores[i]));
  }
}

/** Asks in batches that grow, so that an oracle which has changed is found out early. */
async function isConfirmed(support: Support, signal: AbortSignal): Promise<boolean> {
  for (const [oracle, answers] of support) {
    for (let start = 0, size = oracle.lanes; start < answers.length; start += size, size *= 2) {
      const batch = answers.slice(start, start + size);
      const outputs = await oracle.probe(
        batch.map(({ inputs }) => inputs),
        signal,
      );
      if (outputs.some((output, i) => output === undefined || valueKey(output) !== valueKey(batch[i].output)))
        return false;
    }
  }
  return true;
}

function reliedOn({ oracles }: Binding): Support {
  return new Map([...oracles.values()].map((oracle) => [oracle, oracle.relied]));
}

function isUndecided({ kind }: { readonly kind: string }): boolean {
  return kind === "unknown" || kind === "fail";
}
