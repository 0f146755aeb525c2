// The part of the WebAssembly API that is used here. TypeScript declares it only together with the DOM.

export type Imports = Readonly<Record<string, Readonly<Record<string, unknown>>>>;

export interface Instance {
  readonly exports: Readonly<Record<string, (...args: number[]) => number>>;
}

export interface Memory {
  readonly buffer: SharedArrayBuffer;
}

interface Api {
  Module: {
    new (bytes: Uint8Array): object;
    imports(module: object): { module: string; name: string; kind: string }[];
  };
  Instance: new (module: object, imports: Imports) => Instance;
  Table: new (type: { element: "anyfunc"; initial: number }) => { set(index: number, value: unknown): void };
  Tag: new (type: { parameters: [] }) => object;
  Exception: new (tag: object, payload: []) => object;
}

export const wasm = (globalThis as unknown as { WebAssembly: Api }).WebAssembly;
