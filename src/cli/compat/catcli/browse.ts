import { comparePaths } from '../../../base/bytes.ts';
import { childOf, nameOf } from '../../../base/entry-path.ts';
import { matchesWildcard } from '../../../base/wildcard.ts';
import { type Branch, branchesOf, sizeOf } from '../../../reports/browse/branches.ts';
import { openTree } from '../../../reports/browse/tree.ts';
import type { Entry, Snapshot } from '../../../store/snapshot/entry.ts';
import type { Terminal } from '../../terminal.ts';
import type { CopiedStorage, Copy } from './copy.ts';
import type { Options } from './options.ts';
import { pathOf, printerFor, sizeText, type Spot } from './printer.ts';

/** `storage/dir/…`, as its names. */
export function partsOf(path: string): string[] {
  return path
    .replace(/^\/top(\/|$)/, '')
    .split('/')
    .filter((part) => part !== '' && part !== '.');
}

/** What a path names, with `*` and `?` in any part. An empty path names every storage. */
export async function* spotsAt({ storages }: Copy, path: string, bySize = false): AsyncGenerator<Spot> {
  const [first = '*', ...rest] = partsOf(path);
  const sizeOfAll = ({ index }: CopiedStorage): number => (bySize ? (index.scans[0]!.size ?? 0) : 0);
  // A storage's own name may hold a slash.
  const whole = storages.filter(({ name }) => name.includes('/') && `${path}/`.startsWith(`${name}/`));
  const picked = whole.length > 0 ? whole : storages.filter(({ name }) => matchesWildcard(first, name));
  for (const storage of picked.sort((a, b) => sizeOfAll(b) - sizeOfAll(a) || comparePaths(a.name, b.name))) {
    const { snapshot, top } = await openTree({ index: storage.index, path: '' });
    try {
      const parts = whole.length > 0 ? partsOf(path.slice(storage.name.length)) : rest;
      for await (const entry of matching(snapshot, top, parts)) yield { storage, snapshot, entry };
    } finally {
      await snapshot.close();
    }
  }
}

async function* matching(
  snapshot: Snapshot,
  from: Entry,
  [part, ...rest]: string[],
): AsyncGenerator<Entry, void, void> {
  if (part === undefined) return yield from;
  const exact = await snapshot.entry(childOf(from.path, part));
  if (exact) return yield* matching(snapshot, exact, rest);
  for (const child of /[*?]/.test(part) ? await snapshot.children(from.path) : []) {
    if (matchesWildcard(part, nameOf(child.path))) yield* matching(snapshot, child, rest);
  }
}

function branchesAt(
  { storage, snapshot, entry }: Spot,
  depth: number,
  options: Options,
  foldersOnly = false,
): AsyncGenerator<Branch> {
  const archives = !foldersOnly && (options.archive || Boolean(options.format?.includes('csv')));
  const tree = { index: storage.index, path: entry.path, snapshot, top: entry };
  return branchesOf(tree, { depth, bySize: options.sortsize, archives, foldersOnly });
}

/** A folder's children; or what a wildcard matches; or the storages. */
export async function list(copy: Copy, path: string, options: Options, terminal: Terminal): Promise<void> {
  const print = await printerFor(options, terminal);
  for await (const spot of spotsAt(copy, path, options.sortsize)) {
    const isNamed = partsOf(path).length > 0 && partsOf(pathOf(spot)).join('/') === partsOf(path).join('/');
    const opens = isNamed && (spot.entry.type === 'dir' || (spot.entry.archive && options.archive));
    for await (const { entry, depth } of branchesAt(spot, opens ? 1 : 0, options)) {
      if (depth > 0 || !opens) await print({ ...spot, entry });
    }
  }
}

export async function tree(copy: Copy, path: string, options: Options, terminal: Terminal): Promise<void> {
  const print = await printerFor(options, terminal);
  const fromTop = partsOf(path).length === 0;
  if (fromTop && !options.format?.includes('csv')) terminal.line('top');
  let storagesLeft = copy.storages.length;
  for await (const spot of spotsAt(copy, path, options.sortsize)) {
    const isLastStorage = --storagesLeft === 0;
    const indents: string[] = [];
    for await (const { entry, depth, last } of branchesAt(spot, Infinity, options)) {
      const isLast = depth === 0 ? isLastStorage : last;
      const isDrawn = depth > 0 || fromTop;
      const above = indents[depth - 1] ?? '';
      indents[depth] = isDrawn ? above + (isLast ? '    ' : '│   ') : '';
      await print({ ...spot, entry }, { branch: isDrawn ? above + (isLast ? '└── ' : '├── ') : '' });
    }
  }
}

export async function usage(copy: Copy, path: string, options: Options, terminal: Terminal): Promise<void> {
  const rows: [size: number, path: string][] = [];
  for await (const spot of spotsAt(copy, path)) {
    if (spot.entry.type !== 'dir') continue;
    for await (const branch of branchesAt(spot, Infinity, options, true)) {
      if (branch.entry.path !== '') rows.push([sizeOf(branch), pathOf({ ...spot, entry: branch.entry })]);
    }
  }
  if (options.sortsize) rows.sort(([a], [b]) => b - a);
  for (const [size, folder] of rows) terminal.line(`${sizeText(size, options).padEnd(10)} ${terminal.show(folder)}`);
}
