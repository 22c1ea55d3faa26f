// A kind often asks something about all the other resources. With thousands of resources, each must get its answer
// without going through them all again.
import type { DeclaredResources } from '../kind.ts';

const MAX_SUGGESTIONS = 100;

/** Makes a function that computes its result once for each list of resources. */
export function perResourceList<T extends object>(
  compute: (declaredResources: DeclaredResources) => T,
): (declaredResources: DeclaredResources) => T {
  const results = new WeakMap<DeclaredResources['resources'], T>();
  return (declaredResources) => {
    const result = results.get(declaredResources.resources) ?? compute(declaredResources);
    results.set(declaredResources.resources, result);
    return result;
  };
}

const suggestionCount = perResourceList(() => ({ made: 0 }));

/** Counts one "did you mean", and says whether to make it. Each is compared with every name, so only the first are made. */
export function maySuggest(declaredResources: DeclaredResources): boolean {
  const count = suggestionCount(declaredResources);
  count.made++;
  return count.made <= MAX_SUGGESTIONS;
}
