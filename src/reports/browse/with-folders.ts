import { isWithin } from '../../base/bytes.ts';
import { parentOf } from '../../base/entry-path.ts';
import type { Entry, Snapshot } from '../../store/snapshot/entry.ts';

/** Shows a database as a whole tree, by adding the folders that it does not list: those above its `dirs`, and skipped ones. */
export function withFolders(snapshot: Snapshot): Snapshot {
  async function entry(path: string): Promise<Entry | undefined> {
    const listed = await snapshot.entry(path);
    if (listed) return listed;
    const exists = path === '/' || (await snapshot.totalsOf(path)) !== undefined;
    return exists ? { path, type: 'dir' } : undefined;
  }

  async function* entries(top = '/'): AsyncGenerator<Entry[]> {
    const first = await entry(top);
    if (!first) return;
    yield [first];
    let previous = top;
    for await (const batch of snapshot.entries(top)) {
      const completed: Entry[] = [];
      for (const listed of batch) {
        if (listed.path === top) continue;
        for (const path of foldersBetween(previous, listed.path)) completed.push({ path, type: 'dir' });
        completed.push(listed);
        previous = listed.path;
      }
      yield completed;
    }
  }

  function childBatches(folder: string): AsyncIterable<Entry[]> {
    return snapshot.childBatches(folder, { withUnlisted: true });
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

/** The folders that a walk enters on its way from `previous` to `next`, the outermost first. */
function foldersBetween(previous: string, next: string): string[] {
  const folders: string[] = [];
  for (let folder = parentOf(next); folder !== '' && !isWithin(previous, folder); folder = parentOf(folder)) {
    folders.push(folder);
  }
  return folders.reverse();
}
