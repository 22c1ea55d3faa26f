/** JSON with sorted keys, so that equal values have equal text. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_key, item: unknown) =>
    item && typeof item === 'object' && !Array.isArray(item)
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)))
      : item,
  );
}

/** Sixteen hex digits that stand for a value: an id that is safe as a file name, or the hash of a spec. */
export function digest(value: unknown): string {
  // Loaded on use, since a search needs no hash and would start more slowly with OpenSSL loaded.
  return process.getBuiltinModule('node:crypto').hash('sha256', canonicalJson(value)).slice(0, 16);
}

/** Sixteen random hex digits. */
export function randomId(): string {
  return process.getBuiltinModule('node:crypto').randomBytes(8).toString('hex');
}
