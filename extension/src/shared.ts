interface Offer {
  readonly loaded?: unknown;
  get(): Promise<() => unknown> | (() => unknown);
}

/** The packages that the page offers, by name and version. */
export type ShareScope = Record<string, Record<string, Offer> | undefined>;

/** The page's own copies of JupyterLab's and CodeMirror's packages. The build points our imports here. */
export const sharedModules = new Map<string, unknown>();

export async function loadShared(scope: ShareScope, names: readonly string[]): Promise<void> {
  const load = async (name: string): Promise<void> => {
    // These packages are singletons: take the copy in use, or else the application's, which is offered first.
    const offers = Object.values(scope[name] ?? {});
    const offer = offers.find(({ loaded }) => loaded) ?? offers.at(0);
    if (!offer) throw new Error(`The SMTO extension needs ${name}, which this JupyterLab does not share.`);
    sharedModules.set(name, (await offer.get())());
  };
  await Promise.all(names.map(load));
}
