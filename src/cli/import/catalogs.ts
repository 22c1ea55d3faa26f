import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { digest } from '../../base/digest.ts';
import type { Paths } from '../../base/paths.ts';
import { counted, formatSize } from '../../base/quantities.ts';
import { entryLine } from '../../formats/catalog-export/entry-line.ts';
import { algorithmOf } from '../../indexers/hash/hash-file.ts';
import { headFor } from '../../reconciler/parts/catalog/draft.ts';
import { type ImportedScan, importScan } from '../../reconciler/parts/catalog/import-scan.ts';
import { outsidePass } from '../../reconciler/parts/catalog/outside-pass.ts';
import { reconcile } from '../../reconciler/reconcile.ts';
import type { HashAlgorithm } from '../../store/catalog/records.ts';
import { listIndexes, readIndex, type StoredIndex, writeIndex } from '../../store/indexes.ts';
import { readInventory } from '../../store/inventory.ts';
import type { Context } from '../command.ts';
import type { Destination } from './destination.ts';
import { freeName } from './names.ts';

/** What a pass over a scan's entries shows. */
export interface Survey {
  /** As a stored scan's `imported`. */
  digest: string;
  files: number;
  folders: number;
  links: number;
  members: number;
  size: number;
  hashed: number;
  hash?: HashAlgorithm;
}

export async function surveyScan(scan: Pick<ImportedScan, 'entries'>): Promise<Survey> {
  const survey: Survey = { digest: '', files: 0, folders: 0, links: 0, members: 0, size: 0, hashed: 0 };
  const sum = createHash('sha256');
  for await (const batch of scan.entries()) {
    sum.update(batch.map(entryLine).join(''));
    for (const { path, type, member, size = 0, hash } of batch) {
      if (path === '') continue;
      survey[member ? 'members' : type === 'dir' ? 'folders' : type === 'link' ? 'links' : 'files']++;
      if (type === 'file' && !member) survey.size += size;
      if (hash && survey.hashed++ === 0) survey.hash = algorithmOf(hash);
    }
  }
  return { ...survey, digest: sum.digest('hex').slice(0, 16) };
}

/** What tells a later import that it reads the same storage of the same file. */
export function originOf(path: string, name: string): string {
  return digest([fs.realpathSync.native(fsPath(path), 'hex'), name]);
}

/**
 * Stores each scan that was not imported before: as the next scan of the catalog that came from the same place, since
 * two catalogs would pass for two copies of each file, else under a name that no other has.
 */
export async function bringCatalogs(
  scans: [ImportedScan, Survey][],
  destination: Destination,
  { paths, terminal }: Context,
): Promise<void> {
  const stored = listIndexes(paths, (problem) => terminal.warn(problem.message)).filter(
    ({ kind }) => kind === 'Catalog',
  );
  const applied = new Map(
    readInventory(paths).resources.flatMap((each) => (each.kind === 'Catalog' ? [[each.name, each]] : [])),
  );
  const claimed = new Set<string>();
  const isTaken = (name: string): boolean =>
    applied.has(name) || destination.declares({ kind: 'Catalog', name }) || hasScans(paths, name);

  const holders = scans.map(([scan, survey]) => {
    const holder = stored.find((index) => !claimed.has(index.name) && holds(index, scan, survey));
    if (holder) claimed.add(holder.name);
    return holder;
  });

  for (const [at, [scan, survey]] of scans.entries()) {
    const earlier = holders[at];
    const [outdated, rival] = earlier
      ? []
      : stored.filter((index) => !claimed.has(index.name) && precedes(index, scan));
    // Of two storages with one name, there is no telling which has changed.
    const continued =
      rival || scans.some(([other]) => other !== scan && other.origin === scan.origin) ? undefined : outdated;
    const name = (earlier ?? continued)?.name ?? freeName(scan.name, isTaken);
    claimed.add(name);
    if (continued) await importScan(paths, { ...scan, name, description: continued.description, tags: continued.tags });
    else if (!earlier) await store(paths, { ...scan, name });
    const { hash, members } = survey;
    const spec = { hash, archives: members > 0 || undefined, tags: scan.tags.length > 0 ? scan.tags : undefined };
    const owner = applied.get(name);
    if (!owner || owner.leaving || destination.owns(owner.source))
      destination.declare({ kind: 'Catalog', name }, spec, scan.description);
    const renamed = name === scan.name ? '' : ` (was "${scan.name}")`;
    const history = continued ? '; the last import is kept as an earlier scan' : '';
    destination.tell(!earlier, `Catalog/${name}${renamed}`, earlier ? 'already imported' : summaryOf(survey) + history);
  }
  await reconcile(paths, { goal: 'follow' });
}

/** The head goes first: after a kill, a snapshot without one would pass for a catalog that has lost its head. */
async function store(paths: Paths, scan: ImportedScan): Promise<void> {
  await outsidePass(paths).commit(() => writeIndex(headFor(paths, scan)));
  await importScan(paths, scan);
}

/** A catalog that can't be read may have some. */
function hasScans(paths: Paths, name: string): boolean {
  try {
    return Boolean(readIndex(paths, { kind: 'Catalog', name })?.scans[0]);
  } catch {
    return true;
  }
}

/** Whether a catalog's current scan is an older import of the same disk. One of another size is another disk. */
function precedes({ scans: [current] }: StoredIndex, { origin, total, at }: ImportedScan): boolean {
  return Boolean(
    current && origin && !current.binding && current.origin === origin && current.total === total && current.at <= at,
  );
}

/** Twin disks have the same entries, so the name, or the time and the description, must agree too. */
function holds(index: StoredIndex, scan: ImportedScan, survey: Survey): boolean {
  const isNamed = [index.name, index.name.replace(/-\d+$/, '')].includes(freeName(scan.name, () => false));
  return index.scans.some(
    ({ imported, at }) =>
      imported === survey.digest && (isNamed || (at === scan.at && index.description === scan.description)),
  );
}

function summaryOf({ files, size, folders, links, members, hashed, hash }: Survey): string {
  return [
    `${counted(files, 'file')} (${formatSize(size)})`,
    counted(folders, 'folder'),
    links > 0 && counted(links, 'link'),
    members > 0 && counted(members, 'archive member'),
    hash && counted(hashed, `${hash} hash`, `${hash} hashes`),
  ]
    .filter(Boolean)
    .join(', ');
}
