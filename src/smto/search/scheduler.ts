// Who may work and call the oracles, and when. One method runs at a time: first each has its opening, and then they
// share what is left. The solver thinks in its own process all along, and waits only to have its guesses checked.
import { abortable, sleep } from "../../support/stop.js";
import type { Budget } from "./budget.js";

const KNOBS = {
  /** Milliseconds of its own without a call, after which a method no longer holds up anyone. */
  idle: { cheap: 250, costly: 1000 },
  /** Milliseconds. With cheap oracles, an opening that goes on making progress still ends. */
  longestOpening: 2000,
  /** What a call is charged in milliseconds, beyond its time. Without a budget it halves over the first `calls`. */
  price: { rationed: 100, free: 2, calls: 1000 },
  /** A method's share is multiplied by this for so many calls after it has made progress. */
  reward: { factor: 3, calls: 64 },
  /** What is left of the share of a method that knows nothing of slow oracles, beside one that models them. */
  blindShare: 1 / 8,
  /** The solver's calls for each of the methods', when calls are costly and no method models the oracles. */
  solverRatio: 3,
  /** Milliseconds. While the solver thinks for longer, the methods use the oracles that would be idle anyway. */
  solverPatience: 3000,
  /** Milliseconds. A method that waits for a solver keeps its turn for this long, if calls are worth saving. */
  grace: 1500,
  poll: 10,
};

/** What a method asks of the scheduler. */
export interface Demand {
  /** It has the oracles to itself at first, until it has made this many calls in a row without progress. */
  readonly opening: number;
  /** Its weight after the openings; 1 is ordinary. It is read afresh at each turn. */
  readonly share: number;
  /** It chooses its points by a model of the oracles' answers. Under a budget, only such methods get calls. */
  readonly isInformed?: boolean;
  /** It is about to settle the problem by itself, and so goes before all others. It is read afresh at each turn. */
  readonly isDecisive?: boolean;
}

/** What one method has had. */
export class Account {
  /** Its milliseconds and the price of its calls since the openings, over its share. */
  usage = 0;
  milliseconds = 0;
  /** Its own milliseconds since its last call. */
  idle = 0;
  callsSinceProgress = 0;
  hasProgressed = false;
  isOpening: boolean;
  isAway = false;
  /** Set while it stands by: whether it has work again. */
  isWanted?: () => boolean;
  wake?: () => void;

  constructor(readonly demand: Demand) {
    this.isOpening = demand.opening > 0;
  }
}

export class Scheduler {
  /** While it is set, no method gets a turn. */
  isPaused = false;
  private accounts: Account[] = [];
  private holder?: Account;
  private since = 0;
  /** The calls since the openings. */
  private readonly calls = { methods: 0, solver: 0 };
  /** When the solver began to think about its next guess. Undefined if it has given up. */
  private solverSince?: number = performance.now();

  constructor(
    private readonly budget: Budget,
    private readonly deadline: number,
  ) {}

  /** Whether no method has anything to do. */
  get isEmpty(): boolean {
    return this.accounts.every(({ isWanted }) => isWanted && !isWanted());
  }

  get hasSolverGivenUp(): boolean {
    return this.solverSince === undefined;
  }

  /** For how many milliseconds of its own the busiest method has made no call. */
  get idle(): number {
    return Math.min(...this.accounts.map(({ idle, isAway }) => (isAway ? Infinity : idle)));
  }

  join(demand: Demand): Account {
    this.accounts.push(new Account(demand));
    return this.accounts[this.accounts.length - 1];
  }

  leave(account: Account): void {
    this.accounts = this.accounts.filter((other) => other !== account);
    this.vacate(account);
  }

  /** Returns when it is this method's turn, which may be at once. */
  async turn(account: Account, signal: AbortSignal): Promise<void> {
    if (this.holder === account) this.charge(account, 0);
    for (;;) {
      signal.throwIfAborted();
      if ((this.holder ?? account) === account) {
        this.holder = this.next();
        this.since = performance.now();
        if (this.holder === account) return;
        this.holder?.wake?.();
      }
      if (this.holder) await abortable(new Promise<void>((resolve) => (account.wake = resolve)), signal);
      else await sleep(KNOBS.poll, signal);
    }
  }

  /** Lets the other methods work while this one waits for something else than the oracles. */
  async away<T>(account: Account, work: Promise<T>, signal: AbortSignal): Promise<T> {
    const grace = account.isOpening || !this.budget.isCheap ? KNOBS.grace : 0;
    const timer = setTimeout(() => this.stepAside(account), grace);
    const result = await work.finally(() => clearTimeout(timer));
    await this.comeBack(account, signal);
    return result;
  }

  /** The method is as good as gone until the condition holds. */
  async standBy(account: Account, condition: () => boolean, signal: AbortSignal): Promise<void> {
    if (condition()) return this.turn(account, signal);
    account.isWanted = condition;
    this.stepAside(account);
    await until(condition, signal);
    account.isWanted = undefined;
    account.idle = 0;
    await this.comeBack(account, signal);
  }

  /** Books the time since the last booking, and these new calls, to the method whose turn it is. */
  charge(account: Account, calls: number): void {
    const { budget } = this;
    const elapsed = performance.now() - this.since;
    this.since += elapsed;
    budget.spend(calls);
    account.milliseconds += elapsed;
    account.idle = calls > 0 ? 0 : account.idle + elapsed;
    account.callsSinceProgress += calls;
    if (account.isOpening) {
      this.solverSince &&= this.since;
      return;
    }
    const { rationed, free, calls: halving } = KNOBS.price;
    // Calls that there is no time left to make are not worth saving.
    const worth = Math.min(rationed, Math.max((this.deadline - this.since) / (budget.allowance + 1), free));
    const price = budget.isRationed ? worth : free / (1 + budget.calls / halving);
    // Where a call is charged far more than it takes, so must the time be that leads to none.
    const time = budget.isRationed && account.idle > rationed ? elapsed * worth : elapsed;
    const isRewarded = account.hasProgressed && account.callsSinceProgress < KNOBS.reward.calls;
    account.usage += (time + calls * price) / ((this.shareOf(account) || 1) * (isRewarded ? KNOBS.reward.factor : 1));
    this.calls.methods += calls;
  }

  progressed(account: Account): void {
    account.callsSinceProgress = 0;
    account.hasProgressed = true;
  }

  /** Whether the solver's next guess may make calls. */
  get admitsSolver(): boolean {
    if (this.opener()) return false;
    if (!this.accounts.some((account) => this.isActive(account))) return true;
    const isSparing = !this.budget.isCheap || (this.isInformed && this.budget.calls < KNOBS.price.calls);
    return !isSparing || this.calls.solver < this.solverRatio * (this.calls.methods + (this.isInformed ? 0 : 1));
  }

  solverGuessed(calls: number): void {
    this.calls.solver += calls;
    this.solverSince = performance.now();
  }

  solverGaveUp(): void {
    this.solverSince = undefined;
  }

  private stepAside(account: Account): void {
    account.isAway = true;
    this.vacate(account);
  }

  /** Time away earns no credit. */
  private comeBack(account: Account, signal: AbortSignal): Promise<void> {
    if (this.holder === account) this.since = performance.now();
    if (account.isAway) account.usage = Math.max(account.usage, this.leastUsed()?.usage ?? 0);
    account.isAway = false;
    return this.turn(account, signal);
  }

  private next(): Account | undefined {
    if (this.isPaused) return undefined;
    return this.opener() ?? (this.awaitsSolver ? undefined : this.leastUsed());
  }

  private opener(): Account | undefined {
    const longest = this.budget.isCheap ? KNOBS.longestOpening : Infinity;
    const decisive = this.accounts.find(
      (account) => account.demand.isDecisive && this.isActive(account) && account.milliseconds < KNOBS.longestOpening,
    );
    if (decisive) return decisive;
    for (const account of this.accounts) {
      if (!account.isOpening || account.isAway || this.isBarred(account)) continue;
      const isPatient = account.callsSinceProgress < account.demand.opening && account.milliseconds < longest;
      if (isPatient && this.isActive(account)) return account;
      account.isOpening = false;
    }
    return undefined;
  }

  private leastUsed(): Account | undefined {
    const ready = this.accounts.filter((account) => !account.isAway && !this.isBarred(account));
    return ready.reduce<Account | undefined>((a, b) => (a && a.usage <= b.usage ? a : b), undefined);
  }

  private shareOf({ demand }: Account): number {
    return demand.share * (demand.isInformed || this.budget.isCheap || !this.isInformed ? 1 : KNOBS.blindShare);
  }

  private isBarred({ demand }: Account): boolean {
    return this.budget.isRationed && !demand.isInformed && this.isInformed;
  }

  private isActive({ isAway, idle }: Account): boolean {
    return !isAway && idle < (this.budget.isCheap ? KNOBS.idle.cheap : KNOBS.idle.costly);
  }

  /** Whether a method that models the oracles is at work. */
  private get isInformed(): boolean {
    return this.accounts.some((account) => account.demand.isInformed && this.isActive(account));
  }

  /** A guess of the solver's fills one lane, and knows nothing of the oracles beyond their answers. */
  private get solverRatio(): number {
    const { width, isRationed } = this.budget;
    if (this.isInformed && isRationed) return 0;
    return (this.isInformed || width > 2 ? KNOBS.blindShare : KNOBS.solverRatio) / width;
  }

  /** Whether the methods have had more than their share of costly calls, and the solver is likely to use its own. */
  private get awaitsSolver(): boolean {
    const { budget, calls, solverSince, solverRatio } = this;
    if (budget.isCheap || solverSince === undefined || solverRatio < 1) return false;
    const patience = KNOBS.solverPatience + 4 * (budget.cost ?? 0);
    return calls.methods * solverRatio > calls.solver && performance.now() - solverSince < patience;
  }

  private vacate(account: Account): void {
    if ((this.holder ?? account) !== account) return;
    this.holder = undefined;
    for (const other of this.accounts) other.wake?.();
  }
}

export async function until(condition: () => boolean, signal: AbortSignal): Promise<void> {
  while (!condition()) await sleep(KNOBS.poll, signal);
}
