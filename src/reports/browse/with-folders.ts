import { isWithin } from '../../base/bytes.ts';
import type { Entry, Snapshot } from '../../store/snapshot/entry.ts';

/** A database as a whole tree: with the folders that it does not list, those above its `dirs` and those it skips. */
export function withFolders(snapshot: Snapshot): Snapshot {
  const entry = async (path: string): Promise<Entry | undefined> =>
    (await snapshot.entry(path)) ?? (path === '/' || (await snapshot.totalsOf(path)) ? folderAt(path) : undefined);

  async function* entries(top = '/'): AsyncGenerator<Entry[]> {
    const first = await entry(top);
    if (!first) return;
    yield [first];
    let last = top;
    for await (const batch of snapshot.entries(top)) {
      const whole: Entry[] = [];
      for (const each of batch) {
        const { path } = each;
        if (path === top) continue;
        const place = whole.length;
        for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) {
          if (isWithin(last, path.slice(0, end))) break;
          whole.splice(place, 0, folderAt(path.slice(0, end)));
        }
        whole.push(each);
        last = path;
      }
      yield whole;
    }
  }

  async function* childBatches(folder: string): AsyncGenerator<Entry[]> {
    if (await snapshot.entry(folder)) {
      yield* snapshot.childBatches(folder);
      return;
    }
    for await (const batch of entries(folder)) {
      yield batch.filter(({ path }) => path !== folder && !path.includes('/', folder.length + 1));
    }
  }

  return {
    meta: snapshot.meta,
    totals: snapshot.totals,
    entry,
    entries,
    childBatches,
    async children(folder) {
      const children: Entry[] = [];
      for await (const batch of childBatches(folder)) children.push(...batch);
      return children;
    },
    totalsOf: (path) => snapshot.totalsOf(path),
    close: () => snapshot.close(),
  };
}

const folderAt = (path: string): Entry => ({ path, type: 'dir' });
