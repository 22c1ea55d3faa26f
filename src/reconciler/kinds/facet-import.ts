import { basename } from 'node:path';
import { ENCODING_EXAMPLES, encodingNamed } from '../../formats/encodings.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import { gamesOfCollection } from '../../mister/core-games.ts';
import { sameCollection } from '../../store/facets/keys.ts';
import { collectionOf } from '../desired/collections.ts';
import type { Kind, SpecFault } from '../kind.ts';
import { makePart, partId } from '../part.ts';
import { facetImportDriver } from '../parts/facet-import.ts';

export default {
  index: 'none',
  updated: 'when-named',
  references: [],
  mountPoint: () => undefined,
  mountOnce: false,
  add: {
    fieldFor: (path, isFolder) => (isFolder(path) ? 'namesIn' : 'file'),
    // A view's collection is named after its folder too, so the two match.
    defaults: (name, { namesIn }) => ({ collection: typeof namesIn === 'string' ? basename(namesIn) : name }),
  },

  check({ spec }) {
    const { key, namesIn, encoding } = spec;
    const faults: SpecFault[] = [];
    if (key !== undefined && namesIn !== undefined) {
      faults.push({ at: ['key'], message: '`key` names a column, and `namesIn` has none', remedy: 'Leave `key` out.' });
    }
    if (encoding !== undefined && namesIn !== undefined) {
      const message = '`encoding` is that of a file, and `namesIn` reads none';
      faults.push({ at: ['encoding'], message, remedy: 'Leave `encoding` out.' });
    } else if (encoding !== undefined && encodingNamed(encoding) === undefined) {
      faults.push({ at: ['encoding'], message: `no encoding is named "${encoding}"`, remedy: ENCODING_EXAMPLES });
    }
    return faults;
  },

  expand(resource, { resources }) {
    const rules = resource.spec;
    const views = resources
      .filter((other) => other.kind === 'FacetView' && sameCollection(collectionOf(other.spec), rules.collection))
      .map((view) => partId(view, 'mount'));
    const cores = resources.flatMap((other) => (other.kind === 'MisterCore' ? other.spec : []));
    const core = views.length > 0 ? undefined : gamesOfCollection(rules.collection, cores);
    const watch = rules.file === undefined ? [] : [rules.file];
    return { parts: [makePart(resource, facetImportDriver, { rules, views, core }, { watch })] };
  },
} satisfies Kind<ResourceOf<'FacetImport'>>;
