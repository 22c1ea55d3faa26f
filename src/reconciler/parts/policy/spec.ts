import type { CatalogSpec, CopyPolicySpec } from '../../../base/generated/specs.ts';
import type { Resource, ResourceOf } from '../../../manifests/resource.ts';

/** What a policy needs to know of a catalog's manifest. */
export interface DeclaredCatalog extends Pick<CatalogSpec, 'tags' | 'hash' | 'ignore'> {
  kind: 'Catalog';
  name: string;
  suspend?: boolean;
}

export interface PolicyPartSpec extends CopyPolicySpec {
  /** Only declared catalogs count. So `alcove rm` is how to say that a disk has died, and its catalog stays for `restore`. */
  catalogs: DeclaredCatalog[];
}

export function policySpecOf({ spec }: ResourceOf<'CopyPolicy'>, resources: readonly Resource[]): PolicyPartSpec {
  const catalogs = resources
    .filter((resource) => resource.kind === 'Catalog')
    .map(({ kind, name, suspend, spec: { tags, hash, ignore } }) => ({ kind, name, suspend, tags, hash, ignore }));
  return { ...spec, catalogs };
}
