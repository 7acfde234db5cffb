/** A language as `Intl` takes it, or undefined for its default. A browser may say `en-US@posix`, which `Intl` refuses. */
export function validLocale(language: string): string | undefined {
  try {
    return Intl.getCanonicalLocales(language)[0];
  } catch {
    return undefined;
  }
}
