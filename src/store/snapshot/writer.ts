import { comparePaths } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { ARCHIVE, DIR, MEMBER, TYPES, UNLISTED } from './block.ts';
import type { Entry, SnapshotWriter } from './entry.ts';
import { TreeWriter } from './tree-writer.ts';

interface SnapshotOptions {
  metadata: boolean;
  /** Is asked before each batch whether the file will only be read through and written again. It can then not be searched. */
  isScratch?: () => boolean;
}

/** Starts a snapshot that takes entries in walk order. Without `metadata` it keeps only paths and types. */
export async function createSnapshot(file: string, { metadata, isScratch }: SnapshotOptions): Promise<SnapshotWriter> {
  const tree = await TreeWriter.create(file, metadata ? 'metadata' : 'none');
  tree.root = '';
  // The path and the name of the latest entry at each depth, as far down as `depth`.
  const paths: string[] = [];
  const names: string[] = [];
  let depth = -1;

  /** Adds a path, after any folders above it that were left out. */
  function addPath(path: string, kind: number, entry?: Entry): void {
    if (depth < 0 && path === tree.root) {
      depth = 0;
      paths[0] = path;
      return tree.add(0, '', kind, entry);
    }
    const slash = lastSlashOf(path, depth > 0 ? paths[depth - 1]!.length : 0);
    const parent = slash > 0 ? path.slice(0, slash) : path.slice(0, slash + 1);
    const name = path.slice(slash + 1);
    if (name === '' || name.includes('\0')) throw refusal(path, 'is repeated or is not a usable path');
    // Go up to the depth of the parent.
    let above = depth;
    while (above >= 0 && paths[above]!.length > parent.length) above--;
    if (above < 0 || paths[above] !== parent) {
      addPath(parent, DIR | UNLISTED);
      above = depth;
    }
    if (above < depth && comparePaths(names[above + 1]!, name) >= 0) throw refusal(path, 'is repeated or out of order');
    depth = above + 1;
    paths[depth] = path;
    names[depth] = name;
    tree.add(depth, name, kind, metadata ? entry : undefined);
  }

  return {
    async add(entries) {
      tree.isScratch ||= isScratch?.() === true;
      for (const entry of entries) {
        if (depth < 0 && entry.path.startsWith('/')) tree.root = '/';
        const flags = (entry.archive ? ARCHIVE : 0) | (entry.member ? MEMBER : 0);
        addPath(entry.path, TYPES.indexOf(entry.type) | flags, entry);
        if (tree.full) await tree.drain();
      }
    },
    finish: (meta) => tree.finish(meta),
    abort: () => tree.abort(),
  };
}

/** Most paths lie in the same folder as the one before. Searching forward from its end is quicker than searching back. */
function lastSlashOf(path: string, guess: number): number {
  return path[guess] === '/' && !path.includes('/', guess + 1) ? guess : path.lastIndexOf('/');
}

function refusal(path: string, cause: string): AlcoveError {
  return new AlcoveError('bad-input', `the entry "${path}" ${cause}`);
}
