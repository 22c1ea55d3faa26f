import type { Entry } from '../../store/snapshot/entry.ts';
import type { IndexPath } from '../browse/index-path.ts';
import { entriesOf, openEach } from '../browse/tree.ts';
import { type Basis, matchOf, type Sought } from './match.ts';

export interface Holding {
  target: IndexPath;
  entry: Entry;
  by: Basis;
}

/** Every copy of a file, archive members included. */
export async function* holdingsOf(file: Sought, targets: IndexPath[]): AsyncGenerator<Holding> {
  for await (const tree of openEach(targets)) {
    for await (const batch of entriesOf(tree, true)) {
      for (const entry of batch) {
        const by = matchOf(file, entry);
        if (by) yield { target: tree, entry, by };
      }
    }
  }
}
