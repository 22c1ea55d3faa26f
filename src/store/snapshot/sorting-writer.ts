import fs from 'node:fs';
import { temporaryFor } from '../../base/atomic-write.ts';
import { comparePaths } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import type { Entry, Snapshot, SnapshotWriter } from './entry.ts';
import { openSnapshot } from './reader.ts';
import { createSnapshot } from './writer.ts';

const UNTIDY = /(^|\/)\.{0,2}(\/|$)/;
const byPath = (a: Entry, b: Entry): number => comparePaths(a.path, b.path);

/**
 * Starts a catalog's snapshot that takes entries in any order. Of two with one path the later wins; missing folders
 * and the root are made; a file with entries below it becomes an archive if they are members, else a folder.
 * Memory is bounded: every `runLength` entries are sorted into a temporary snapshot, and those are merged at the end.
 */
export async function createSortingSnapshot(
  file: string,
  { metadata, runLength = 40_000 }: { metadata: boolean; runLength?: number },
): Promise<SnapshotWriter> {
  const output = await createSnapshot(file, { metadata });
  const runs: string[] = [];
  let held: Entry[] = [];
  const removeRuns = (): void => runs.forEach((run) => fs.rmSync(run, { force: true }));

  async function spill(): Promise<void> {
    runs.push(temporaryFor(file));
    const run = await createSnapshot(runs.at(-1)!, { metadata });
    try {
      await run.add(sorted(held));
      await run.finish({});
    } catch (error) {
      await run.abort();
      throw error;
    }
    held = [];
  }

  return {
    async add(entries) {
      for (const entry of entries) {
        held.push(UNTIDY.test(entry.path) ? { ...entry, path: tidy(entry.path) } : entry);
        if (held.length >= runLength) await spill();
      }
    },
    async finish(meta) {
      const opened: Snapshot[] = [];
      try {
        if (runs.length > 0) await spill();
        for (const run of runs) opened.push(await openSnapshot(run));
        for await (const batch of completed(runs.length > 0 ? merged(opened) : [sorted(held)])) await output.add(batch);
        return await output.finish(meta);
      } finally {
        await Promise.all(opened.map((run) => run.close()));
        removeRuns();
      }
    },
    async abort() {
      removeRuns();
      await output.abort();
    },
  };
}

function tidy(path: string): string {
  const names = path.split('/').filter((name) => name !== '' && name !== '.');
  if (names.includes('..')) throw new AlcoveError('bad-input', `the entry "${path}" leads out of its folder`);
  return names.join('/');
}

/** The sort is stable, so the last of equal paths is the latest. */
function sorted(entries: Entry[]): Entry[] {
  return entries.sort(byPath).filter((entry, at) => entry.path !== entries[at + 1]?.path);
}

async function* merged(runs: Snapshot[]): AsyncIterable<Entry[]> {
  let sources = runs.map((run) => ({ rest: run.entries()[Symbol.asyncIterator](), batch: [] as Entry[] }));
  for (;;) {
    for (const source of sources) {
      if (source.batch.length === 0) source.batch = ((await source.rest.next()).value as Entry[] | undefined) ?? [];
    }
    sources = sources.filter(({ batch }) => batch.length > 0);
    if (sources.length === 0) return;
    // Nothing that is still unread can come before the batch that ends first.
    const bound = sources.map(({ batch }) => batch.at(-1)!).reduce((a, b) => (byPath(a, b) <= 0 ? a : b));
    yield sorted(
      sources.flatMap(({ batch }) => {
        const end = batch.findIndex((entry) => byPath(entry, bound) > 0);
        return batch.splice(0, end < 0 ? batch.length : end);
      }),
    );
  }
}

/** Makes sorted entries a whole tree. The latest is held back, since the next may change what it is. */
async function* completed(batches: AsyncIterable<Entry[]> | Entry[][]): AsyncIterable<Entry[]> {
  let ready: Entry[] = [{ path: '', type: 'dir' }];
  const above = [ready[0]!];
  const push = (entry: Entry): void => {
    ready.push(entry);
    above.push(entry);
  };
  for await (const batch of batches) {
    for (const entry of batch) {
      const { path } = entry;
      if (path === '') {
        ready[0] = above[0] = { ...entry, type: 'dir' };
        continue;
      }
      while (above.length > 1 && !path.startsWith(`${above.at(-1)!.path}/`)) above.pop();
      let parent = above.at(-1)!;
      if (parent.type !== 'dir' && !parent.archive) {
        parent = entry.member ? { ...parent, archive: true } : { ...parent, type: 'dir' };
        ready[ready.length - 1] = above[above.length - 1] = parent;
      }
      const inside = parent.archive || parent.member ? { member: true as const } : undefined;
      for (let end = path.indexOf('/', parent.path.length + 1); end >= 0; end = path.indexOf('/', end + 1)) {
        push({ path: path.slice(0, end), type: 'dir', ...inside });
      }
      push(inside && !entry.member ? { ...entry, ...inside } : entry);
    }
    yield ready.slice(0, -1);
    ready = ready.slice(-1);
  }
  yield ready;
}
