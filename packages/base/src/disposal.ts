/** What `using` needs. It is empty where the compiler's library has no `Symbol.dispose`, so that the types load. */
export type Usable = SymbolConstructor extends { readonly dispose: infer Key extends symbol }
  ? Record<Key, () => void>
  : unknown;

/** The key that `using` calls. Where a runtime has none, Babel and esbuild look for the registered symbol. */
export function disposeKey(): typeof Symbol.dispose {
  return (Symbol.dispose ?? Symbol.for('Symbol.dispose')) as typeof Symbol.dispose;
}
