import { nameOf } from '../../../base/entry-path.ts';
import { formatSize, formatTime } from '../../../base/quantities.ts';
import type { Entry, Snapshot } from '../../../store/snapshot/entry.ts';
import type { Style, Terminal } from '../../terminal.ts';
import type { CopiedStorage } from './copy.ts';
import type { Options } from './options.ts';

const CSV_HEADER = 'name,type,path,size,indexed_at,maccess,md5,nbfiles,free_space,total_space,meta';

/** An entry of a storage; the root entry stands for the storage itself. */
export interface Spot {
  storage: CopiedStorage;
  snapshot: Snapshot;
  entry: Entry;
}

/** `branch` is the drawing before a line of a tree, which shows names in place of paths. */
export type Printer = (spot: Spot, manner?: { branch?: string; withStorage?: boolean }) => Promise<void>;

export function pathOf({ storage, entry }: Pick<Spot, 'storage' | 'entry'>): string {
  return entry.path === '' ? storage.name : `${storage.name}/${entry.path}`;
}

export function sizeText(bytes: number, options: Options): string {
  return options['raw-size'] ? String(bytes) : formatSize(bytes).replace(/B$/, '');
}

async function sizeAt({ snapshot, entry }: Spot): Promise<number> {
  if (entry.member) return 0;
  return entry.type === 'dir' ? ((await snapshot.totalsOf(entry.path))?.size ?? 0) : (entry.size ?? 0);
}

export async function printerFor(options: Options, terminal: Terminal): Promise<Printer> {
  if (!options.format?.includes('csv')) return nativePrinter(options, terminal);
  if (options.format === 'csv-with-header' || options.header) terminal.line(CSV_HEADER);
  const { stringify } = await import('csv-stringify/sync');
  const size = (bytes = 0): string => sizeText(bytes, options);
  return async (spot) => {
    const { storage, entry } = spot;
    const count = entry.type === 'dir' && !entry.member ? String(await childCount(spot)) : '';
    const [bytes, indexed] = [size(await sizeAt(spot)), timeText(storage.indexedAt)];
    const type = entry.member ? 'arc' : entry.type;
    const cells =
      entry.path === ''
        ? [
            storage.name,
            'storage',
            '',
            bytes,
            indexed,
            '',
            '',
            count,
            size(storage.free),
            size(storage.total),
            storage.description,
          ]
        : [
            nameOf(entry.path),
            type,
            pathOf(spot),
            bytes,
            indexed,
            timeText(entry.mtime),
            entry.hash ?? '',
            count,
            '',
            '',
            '',
          ];
    terminal.line(
      terminal.show(stringify([cells], { quoted: true, quoted_empty: true, escape_formulas: true, eof: false })),
    );
  };
}

function nativePrinter(options: Options, terminal: Terminal): Printer {
  const shown = (style: Style, text: string): string =>
    options['no-color'] ? terminal.show(text) : terminal.paint(style, terminal.show(text));
  const size = (bytes: number): string => sizeText(bytes, options);

  async function storageLine(spot: Spot): Promise<string> {
    const { name, free = 0, total = 0, indexedAt } = spot.storage;
    const facts = [
      `nbfiles:${await childCount(spot)}`,
      `totsize:${size(await sizeAt(spot))}`,
      `free:${(total > 0 ? (100 * free) / total : 0).toFixed(1)}%`,
      `du:${size(Math.max(0, total - free))}/${size(total)}`,
      indexedAt !== undefined && `date:${timeText(indexedAt)}`,
    ];
    return `storage: ${shown('yellow', name)} [${facts.filter(Boolean).join('|')}]`;
  }

  let archive = { storage: undefined as CopiedStorage | undefined, path: '' };
  async function memberLine({ storage, snapshot, entry }: Spot): Promise<string> {
    if (archive.storage !== storage || !entry.path.startsWith(`${archive.path}/`)) {
      let path = entry.path;
      while ((await snapshot.entry(path))?.member) path = path.slice(0, path.lastIndexOf('/'));
      archive = { storage, path };
    }
    return `${shown('magenta', nameOf(entry.path))} ${shown('dim', `[archive:${nameOf(archive.path)}]`)}`;
  }

  return async (spot, { branch, withStorage } = {}) => {
    const { storage, entry } = spot;
    if (entry.path === '') return terminal.line((branch ?? '') + (await storageLine(spot)));
    if (entry.member) return options.archive ? terminal.line((branch ?? '') + (await memberLine(spot))) : undefined;
    const name = branch === undefined ? pathOf(spot) : nameOf(entry.path);
    const facts = [
      entry.type === 'dir' ? `nbfiles:${await childCount(spot)}` : entry.hash && `md5:${entry.hash}`,
      withStorage && `storage:${storage.name}`,
    ].filter(Boolean);
    const parts = [
      branch,
      entry.type === 'dir' ? shown('blue', name) : terminal.show(name),
      shown('green', size(await sizeAt(spot))),
      entry.mtime !== undefined && shown('cyan', timeText(entry.mtime)),
      facts.length > 0 && shown('dim', `[${facts.join(',')}]`),
    ];
    terminal.line(parts.filter(Boolean).join(' '));
  };
}

async function childCount({ snapshot, entry }: Spot): Promise<number> {
  let count = 0;
  for await (const batch of snapshot.childBatches(entry.path)) count += batch.length;
  return count;
}

function timeText(seconds: number | undefined): string {
  return seconds === undefined ? '' : formatTime(seconds * 1000);
}
