// The names below a games folder, kept in memory and brought up to date cheaply.
import { type Dirent, lstatSync } from 'node:fs';
import fs from 'node:fs/promises';
import { basename } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { fromBytes, fsPath, isWithin } from '../../base/bytes.ts';
import { changeStamp, contentStamp, isUnchanged } from '../../base/change-stamp.ts';
import { childOf } from '../../base/entry-path.ts';
import { causeOf } from '../../base/error.ts';
import { mayHang, type Mount } from '../../base/mount-table.ts';
import type { Specs } from '../../base/generated/specs.ts';
import { type IgnoreRules, ignoreRules } from '../walk/ignore-rules.ts';
import { MountGuard, type ViewMount } from '../walk/mount-guard.ts';
import { type Container, readContainer } from './containers.ts';
import { areOneGame, isDiscFolder, isHidden, isRomSet, isSheet, isSupporting, isZip } from './file-roles.ts';

/** Which folder to scan for games, and how. */
export interface SourceSpec extends Pick<Specs['FacetView'], 'source' | 'recursive' | 'archives'> {
  ignore: readonly string[];
}

/** A path on a MiSTer's card or USB disks. */
export const MISTER_DISK = /\/media\/(?:fat|usb\d)(?:\/|$)/;

interface FolderNames {
  /** The folder's change stamp, if its times can be trusted. */
  stamp?: string;
  files: string[];
  dirs: string[];
  /** Where the links among them lead. */
  links: Map<string, string>;
}

/** Never changed: a folder in which nothing has changed, at any depth, is the same object after a rescan. */
export interface GameFolder {
  /** From the source, which is `''`. */
  path: string;
  real: string;
  mayHang: boolean;
  names: FolderNames;
  folders: Map<string, GameFolder>;
  containers: Map<string, Container>;
  /** The whole folder is one game: its discs, or the ROMs of a Neo Geo set. */
  whole: 'discs' | 'set' | false;
}

export interface ScanOptions {
  own?: ViewMount;
  previous?: GameFolder;
  /** Called with each file before the scan opens it. */
  onOpen?: (path: string) => void;
  onFolder?: () => void;
}

interface Scan extends ScanOptions {
  spec: SourceSpec;
  guard: MountGuard;
  /** The path by which the source folder is read. */
  root: string;
  ignores?: IgnoreRules;
  warnings: string[];
  /** The real folders that links have led to. */
  followed: Set<string>;
}

export function realPathIn({ real, names }: Pick<GameFolder, 'real' | 'names'>, name: string): string {
  return names.links.get(name) ?? `${real}/${name}`;
}

/** A folder that can't be read keeps its old names, with a warning. */
export async function scanSource(
  spec: SourceSpec,
  options: ScanOptions = {},
): Promise<{ root: GameFolder; warnings: string[] }> {
  const guard = new MountGuard();
  const root = guard.startAt(spec.source, options.own);
  const ignores = ignoreRules(spec.ignore);
  const scan: Scan = { spec, guard, root, ignores, warnings: [], followed: new Set(), ...options };
  return { root: await scanFolder(scan, '', root, options.previous), warnings: scan.warnings };
}

async function scanFolder(scan: Scan, path: string, real: string, previous?: GameFolder): Promise<GameFolder> {
  scan.onFolder?.();
  const old = previous?.real === real ? previous : undefined;
  const { mayHang, hasTimes } = traitsOf(scan.guard.mountOf(real));
  let names: FolderNames;
  try {
    names = await namesIn(scan.guard, real, hasTimes, old?.names);
  } catch (error) {
    scan.warnings.push(`${scan.spec.source}${path && `/${path}`}: ${causeOf(error)}`);
    if (old) return old;
    names = { files: [], dirs: [], links: new Map() };
  }
  const folders = new Map<string, GameFolder>();
  for (const name of scan.spec.recursive ? names.dirs : []) {
    const inner = realPathIn({ real, names }, name);
    if (scan.guard.bars(inner) || scan.ignores?.(childOf(path, name), true)) continue;
    if (names.links.has(name) && !leadsSomewhereNew(scan, inner)) continue;
    folders.set(name, await scanFolder(scan, childOf(path, name), inner, old?.folders.get(name)));
  }
  const sameNames = old?.names === names && sameValues(old.folders, folders);
  const whole = sameNames ? old.whole : path !== '' && wholeGame(basename(path), names.files, folders);
  const folder: GameFolder = { path, real, mayHang, names, folders, containers: new Map(), whole };
  if (!whole) await readContainers(scan, folder, old);
  return sameNames && sameValues(old.containers, folder.containers) ? old : folder;
}

/** Whether a call there can wait for ever, and whether a folder's times show each change of its names. */
function traitsOf(mount: Mount | undefined): { mayHang: boolean; hasTimes: boolean } {
  // A path under /proc leads to the folder underneath the view's mount, which may be on any file system.
  if (!mount || mayHang(mount) || mount.type === 'proc') return { mayHang: true, hasTimes: false };
  return { mayHang: false, hasTimes: !/fat|msdos/.test(mount.type) };
}

/** A link into the source folder, or to a folder above it, would show games twice or without end. */
function leadsSomewhereNew({ root, followed }: Scan, target: string): boolean {
  const known = [root, ...followed];
  if (known.some((folder) => isWithin(target, folder) || isWithin(folder, target))) return false;
  followed.add(target);
  return true;
}

async function namesIn(guard: MountGuard, real: string, hasTimes: boolean, old?: FolderNames): Promise<FolderNames> {
  const stamp = hasTimes ? changeStamp(await fs.stat(fsPath(real))) : undefined;
  if (old && isUnchanged(old.stamp, stamp)) return old;
  const names: FolderNames = { stamp, files: [], dirs: [], links: new Map() };
  const entries = await entriesOf(real);
  const mayHideLinks = MISTER_DISK.test(real) && !traitsOf(guard.mountOf(real)).mayHang;
  const hiddenLinks = mayHideLinks ? await linksListedAsFiles(real, entries, old) : undefined;
  for (const entry of entries) {
    const name = nameOf(entry);
    if (isHidden(name)) continue;
    let kind: TypeTests | undefined = entry;
    if (entry.isSymbolicLink() || hiddenLinks?.has(name)) {
      const target = guard.follow(`${real}/${name}`);
      kind = target === undefined ? undefined : await fs.lstat(fsPath(target)).catch(() => undefined);
      if (kind && target !== undefined) {
        names.links.set(name, target);
      } else {
        // The target may appear later, and this folder's times would not show that.
        names.stamp = undefined;
      }
    }
    if (kind?.isFile()) names.files.push(name);
    else if (kind?.isDirectory()) names.dirs.push(name);
  }
  const same = old && sameItems(old.files, names.files) && sameItems(old.dirs, names.dirs);
  if (!same || !sameValues(old.links, names.links)) return names;
  // Keeping the old object tells the caller that nothing has changed.
  old.stamp = names.stamp;
  return old;
}

/** The MiSTer's own exFAT driver has symlinks, but lists them as plain files. So each new file is looked at, once. */
async function linksListedAsFiles(real: string, entries: Entry[], old?: FolderNames): Promise<Set<string>> {
  const known = new Set(old?.files.filter((name) => !old.links.has(name)));
  const fresh = entries.flatMap((entry) => (entry.isFile() && !known.has(nameOf(entry)) ? nameOf(entry) : []));
  const links = new Set<string>();
  for (const [at, name] of fresh.entries()) {
    // On a local disk, the thread pool would cost several times as much as the call.
    if (lstatSync(fsPath(`${real}/${name}`), { throwIfNoEntry: false })?.isSymbolicLink()) links.add(name);
    if (at % 256 === 255) await nextTurn();
  }
  return links;
}

function nameOf({ name }: Entry): string {
  return typeof name === 'string' ? name : fromBytes(name);
}

type TypeTests = Pick<Dirent, 'isFile' | 'isDirectory' | 'isSymbolicLink'>;
type Entry = TypeTests & { name: string | Buffer };

/** In byte order. Names are read as bytes, which costs far more memory, only where one is not UTF-8. */
async function entriesOf(real: string): Promise<Entry[]> {
  const entries = await fs.readdir(fsPath(real), { withFileTypes: true });
  if (!entries.some(({ name }) => name.includes('\ufffd'))) return entries;
  return fs.readdir(fsPath(real), { withFileTypes: true, encoding: 'buffer' });
}

function wholeGame(name: string, files: string[], folders: Map<string, GameFolder>): GameFolder['whole'] {
  if (isRomSet(files)) return 'set';
  return holdsDiscsOfOneGame(name, files, folders) && 'discs';
}

function holdsDiscsOfOneGame(name: string, files: string[], folders: Map<string, GameFolder>): boolean {
  const isDiscOfIt = ([inner, folder]: [string, GameFolder]): boolean =>
    folder.whole === 'discs' && isDiscFolder(inner, name);
  const supports = (folder: GameFolder): boolean =>
    folder.names.files.every(isSupporting) && [...folder.folders.values()].every(supports);
  if (![...folders].every((entry) => isDiscOfIt(entry) || supports(entry[1]))) return false;
  return areOneGame(files) || ([...folders].some(isDiscOfIt) && files.every(isSupporting));
}

/** Fills `folder.containers`, reading only the sheets and zips that are new or have changed. */
async function readContainers({ spec, onOpen }: Scan, folder: GameFolder, old?: GameFolder): Promise<void> {
  const isContainer = (name: string): boolean => isSheet(name) || (spec.archives && isZip(name));
  const before = old?.whole === false ? old : undefined;
  const names = before?.names === folder.names ? [...before.containers.keys()] : folder.names.files.filter(isContainer);
  const readBefore = new Set(before && before.names !== folder.names ? before.names.files.filter(isContainer) : []);
  for (const [at, name] of names.entries()) {
    const real = realPathIn(folder, name);
    let container = before?.containers.get(name);
    // An earlier scan found that this zip has only one member.
    if (!container && readBefore.has(name)) continue;
    if (
      !container ||
      container.stamp !== (await fs.lstat(fsPath(real), { bigint: true }).then(contentStamp, () => ''))
    ) {
      container = await readContainer(real, name, () => onOpen?.(childOf(folder.path, name)));
    }
    if (container) folder.containers.set(name, container);
    if (at % 256 === 255) await nextTurn();
  }
}

function sameItems(a: string[], b: string[]): boolean {
  return a.length === b.length && a.every((item, at) => item === b[at]);
}

function sameValues<T>(a: Map<string, T>, b: Map<string, T>): boolean {
  return a.size === b.size && [...a].every(([key, value]) => b.get(key) === value);
}
