import { canonicalJson } from '../../base/digest.ts';
import { AlcoveError } from '../../base/error.ts';
import type { Resource, ResourceOf } from '../../manifests/resource.ts';
import type { Kind, SpecFault } from '../kind.ts';
import { makePart, type Part } from '../part.ts';
import { catalogDriver } from '../parts/catalog/driver.ts';
import { mountPart } from '../parts/mount.ts';

type Catalog = ResourceOf<'Catalog'>;

/** The names of the catalogs that use each source and export. Kept, since thousands of discs may each ask. */
const users = new WeakMap<readonly Resource[], Map<string, string[]>>();

/** Another catalog with the same `source` or `export`. */
function rivalFor(field: 'source' | 'export', catalog: Catalog, resources: readonly Resource[]): string | undefined {
  const keyOf = ({ spec }: Catalog, of: typeof field): string => canonicalJson([of, spec[of]]);
  if (catalog.spec[field] === undefined) return undefined;
  let names = users.get(resources);
  if (!names) {
    users.set(resources, (names = new Map<string, string[]>()));
    for (const other of resources.filter((each) => each.kind === 'Catalog')) {
      for (const key of [keyOf(other, 'source'), keyOf(other, 'export')]) {
        names.set(key, [...(names.get(key) ?? []).slice(0, 1), other.name]);
      }
    }
  }
  return names.get(keyOf(catalog, field))?.find((name) => name !== catalog.name);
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

  check(catalog, { resources }) {
    const { source } = catalog.spec;
    const faults: SpecFault[] = [];
    if (typeof source === 'object' && source.uuid === undefined && source.label === undefined) {
      faults.push({ at: ['source'], message: 'a disk needs a uuid or a label', remedy: '`lsblk -f` shows both.' });
    }
    if (typeof source === 'object' && source.path?.split('/').includes('..')) {
      faults.push({ at: ['source', 'path'], message: 'this path leads out of the disk' });
    }
    const rival = rivalFor('export', catalog, resources);
    if (rival !== undefined) {
      faults.push({
        at: ['export'],
        message: `Catalog/${rival} has the same export`,
        remedy: 'Give each a file of its own.',
      });
    }
    return faults;
  },

  expand(catalog, { resources }) {
    const { mount, ...spec } = catalog.spec;
    const sharesSource = rivalFor('source', catalog, resources) !== undefined;
    const watch = spec.export === undefined ? [] : [spec.export];
    const parts: Part[] = [
      makePart(catalog, catalogDriver, { ...spec, description: catalog.description, sharesSource }, { watch }),
    ];
    if (mount) {
      const self = [{ kind: catalog.kind, name: catalog.name }];
      const program = { program: 'mounts/catalog', spec: { name: catalog.name }, readOnly: true };
      parts.push(mountPart(catalog, mount, program, { needs: self, follows: self }));
    }
    return { parts };
  },
} satisfies Kind<Catalog>;
