/**
 * Which of Corbel's collections `value` is, if any. Unlike `instanceof`, it knows one from another copy of the package, as
 * when a process uses both `import` and `require`. Such a one must be read through its public members.
 */
export function collectionKind(value: unknown): string | undefined {
  const kind = (value as { corbelKind?: unknown } | null | undefined)?.corbelKind;
  // Parsed JSON can have the name too, but not the method.
  return typeof kind === "string" && typeof (value as { corbelContents?: unknown }).corbelContents === "function"
    ? kind
    : undefined;
}
