import { groupBy } from '../../base/group-by.ts';
import { canonicalJson } from '../../base/digest.ts';
import { AlcoveError } from '../../base/error.ts';
import { ENCODING_EXAMPLES, encodingNamed } from '../../formats/encodings.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import { checkDiskName } from '../desired/check-disk-name.ts';
import { perResourceList } from '../desired/lookups.ts';
import type { DeclaredResources, Kind, SpecFault } from '../kind.ts';
import { makePart, type Part } from '../part.ts';
import { catalogDriver } from '../parts/catalog/driver.ts';
import { mountPart } from '../parts/mount.ts';

type Catalog = ResourceOf<'Catalog'>;

const catalogsByField = perResourceList(({ resources }) => {
  const catalogs = resources.filter((resource) => resource.kind === 'Catalog');
  return {
    source: groupBy(catalogs, ({ spec }) => canonicalJson(spec.source)),
    export: groupBy(catalogs, ({ spec }) => canonicalJson(spec.export)),
  };
});

/** Another catalog that has the same `source` or `export`. */
function otherWithSame(
  field: 'source' | 'export',
  catalog: Catalog,
  declaredResources: DeclaredResources,
): Catalog | undefined {
  const value = catalog.spec[field];
  if (value === undefined) return undefined;
  const sharing = catalogsByField(declaredResources)[field].get(canonicalJson(value));
  return sharing?.find(({ name }) => name !== catalog.name);
}

export default {
  index: 'irreplaceable',
  updated: 'always',
  references: [],
  mountPoint: ({ spec }) => spec.mount?.path,
  mountOnce: ({ args }) => {
    if (args.length !== 1) throw new AlcoveError('usage', 'name one catalog, or mount a shelf of several');
    // The catalog exists already, so a shelf shows it.
    return { kind: 'Shelf', args, settings: ['single=true'] };
  },
  add: { fieldFor: () => 'source' },

  check(catalog, declaredResources) {
    const { source, encoding, archives } = catalog.spec;
    const faults: SpecFault[] = checkDiskName('source', source);
    if (encoding !== undefined && encodingNamed(encoding) === undefined)
      faults.push({ at: ['encoding'], message: `no encoding is named "${encoding}"`, remedy: ENCODING_EXAMPLES });
    if (encoding !== undefined && !archives)
      faults.push({
        at: ['encoding'],
        message: '`encoding` is for the names in zips, and `archives` is off',
        remedy: 'Add `archives: true`, or leave it out.',
      });
    const other = otherWithSame('export', catalog, declaredResources);
    if (other) {
      faults.push({
        at: ['export'],
        message: `Catalog/${other.name} has the same export`,
        remedy: 'Give each a file of its own.',
      });
    }
    return faults;
  },

  expand(catalog, declaredResources) {
    const { mount, openFiles, ...spec } = catalog.spec;
    const sharesSource = otherWithSame('source', catalog, declaredResources) !== undefined;
    const watch = spec.export === undefined ? [] : [spec.export];
    const parts: Part[] = [
      makePart(catalog, catalogDriver, { ...spec, description: catalog.description, sharesSource }, { watch }),
    ];
    if (mount) {
      const self = [{ kind: catalog.kind, name: catalog.name }];
      const view = { program: 'mounts/catalog', spec: { name: catalog.name, openFiles }, readOnly: true } as const;
      parts.push(mountPart(catalog, mount, view, { needs: self, follows: self }));
    }
    return { parts };
  },
} satisfies Kind<Catalog>;
