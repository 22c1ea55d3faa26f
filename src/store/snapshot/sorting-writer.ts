import fs from 'node:fs';
import { temporaryFor } from '../../base/atomic-write.ts';
import { comparePaths } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import type { Entry, Snapshot, SnapshotWriter } from './entry.ts';
import { openSnapshot } from './reader.ts';
import { createSnapshot } from './writer.ts';

/** An empty name, `.` or `..` anywhere in a path. */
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
  let unsorted: Entry[] = [];
  const removeRuns = (): void => runs.forEach((run) => fs.rmSync(run, { force: true }));

  async function spill(): Promise<void> {
    const runFile = temporaryFor(file);
    runs.push(runFile);
    const run = await createSnapshot(runFile, { metadata });
    try {
      await run.add(sorted(unsorted));
      await run.finish({});
    } catch (error) {
      await run.abort();
      throw error;
    }
    unsorted = [];
  }

  return {
    async add(entries) {
      for (const entry of entries) {
        unsorted.push(UNTIDY.test(entry.path) ? { ...entry, path: tidy(entry.path) } : entry);
        if (unsorted.length >= runLength) await spill();
      }
    },
    async finish(meta) {
      const opened: Snapshot[] = [];
      try {
        if (runs.length > 0) await spill();
        for (const run of runs) opened.push(await openSnapshot(run));
        const inOrder = runs.length > 0 ? merged(opened) : [sorted(unsorted)];
        for await (const batch of withParents(inOrder)) await output.add(batch);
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
  let inputs = runs.map((run) => ({ rest: run.entries()[Symbol.asyncIterator](), batch: [] as Entry[] }));
  for (;;) {
    for (const input of inputs) {
      if (input.batch.length > 0) continue;
      const next = await input.rest.next();
      if (!next.done) input.batch = next.value;
    }
    inputs = inputs.filter(({ batch }) => batch.length > 0);
    if (inputs.length === 0) return;
    // Nothing that is still unread can come before the batch that ends first.
    const bound = inputs.map(({ batch }) => batch.at(-1)!).reduce((a, b) => (byPath(a, b) <= 0 ? a : b));
    yield sorted(
      inputs.flatMap(({ batch }) => {
        const end = batch.findIndex((entry) => byPath(entry, bound) > 0);
        return batch.splice(0, end < 0 ? batch.length : end);
      }),
    );
  }
}

/** Adds the folders that sorted entries lack. The last entry of each batch waits, since the next may turn it into a folder. */
async function* withParents(batches: AsyncIterable<Entry[]> | Entry[][]): AsyncIterable<Entry[]> {
  const root: Entry = { path: '', type: 'dir' };
  let ready = [root];
  // The latest entry and the folders above it.
  const above = [root];
  const push = (entry: Entry): void => {
    ready.push(entry);
    above.push(entry);
  };
  for await (const batch of batches) {
    for (const entry of batch) {
      const { path } = entry;
      if (path === '') {
        ready[0] = { ...entry, type: 'dir' };
        above[0] = ready[0];
        continue;
      }
      while (above.length > 1 && !path.startsWith(`${above.at(-1)!.path}/`)) above.pop();
      let parent = above.at(-1)!;
      if (parent.type !== 'dir' && !parent.archive) {
        parent = entry.member ? { ...parent, archive: true } : { ...parent, type: 'dir' };
        ready[ready.length - 1] = parent;
        above[above.length - 1] = parent;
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
