import { isOpenSelector, selects, splitIndexPath } from '../../base/resource-ref.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import { checkIndexesIn, indexesNamed } from '../desired/indexes-in.ts';
import type { DeclaredResources, Kind, SpecFault } from '../kind.ts';
import { policyDriver } from '../parts/policy/driver.ts';
import { policySpecOf } from '../parts/policy/spec.ts';
import { makePart } from '../part.ts';

/** `at` is the key path of the value. */
function checkCatalogName(selector: string, declaredResources: DeclaredResources, at: SpecFault['at']): SpecFault[] {
  if (isOpenSelector(selector)) return [];
  const named = indexesNamed(selector, declaredResources);
  if (named.length === 0) return checkIndexesIn([selector], declaredResources, []).map((fault) => ({ ...fault, at }));
  if (named.some((index) => selects('Catalog/*', index))) return [];
  const message = `${selector} is a database, which holds names but no sizes or hashes`;
  return [{ at, message, remedy: 'Name a catalog.' }];
}

export default {
  index: 'none',
  updated: 'never',
  // They list the folders that fall short, which is what a plan is asked for.
  warnsInPlan: true,
  references: [
    { at: ['files'], to: 'index' },
    { at: ['fill'], to: 'index' },
  ],
  mountPoint: () => undefined,
  mountOnce: false,
  add: { fieldFor: () => 'files' },

  check({ spec }, declaredResources) {
    const faults: SpecFault[] = [];
    for (const [position, text] of spec.files.entries()) {
      const at = ['files', position];
      if (/^(\.{0,2}|~)\//.test(text)) {
        const remedy = 'Give that folder a Catalog with `hash: sha256`, and name it here as NAME or NAME:PATH.';
        faults.push({ at, message: 'a policy covers places in catalogs, and this is a path', remedy });
      } else {
        faults.push(...checkCatalogName(splitIndexPath(text).selector, declaredResources, at));
      }
    }
    for (const [position, selector] of spec.fill.entries()) {
      const at = ['fill', position];
      if (splitIndexPath(selector).selector === selector)
        faults.push(...checkCatalogName(selector, declaredResources, at));
      else faults.push({ at, message: '`fill` takes whole catalogs', remedy: 'Leave the path out.' });
    }
    for (const selector of Object.keys(spec.require)) {
      faults.push(...checkCatalogName(selector, declaredResources, ['require', selector]));
    }
    if (spec.auto && spec.fill.length === 0) {
      faults.push({ at: ['auto'], message: '`auto` has no disks to fill', remedy: 'Name their catalogs in `fill`.' });
    }
    return faults;
  },

  expand: (policy, { resources }) => ({ parts: [makePart(policy, policyDriver, policySpecOf(policy, resources))] }),
} satisfies Kind<ResourceOf<'CopyPolicy'>>;
