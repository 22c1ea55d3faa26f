// Follows a database's folders. An event only marks work, so one that is lost, merged or late costs time and never truth:
// a *dirty* folder is listed again, and a *suspect* one, which may no longer be the folder at its path, is read anew with
// all below it. That covers moves, edited ignore files, mounts and overflows alike.
import fs from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { fsPath, isWithin } from '../../../base/bytes.ts';
import { resolveLocally } from '../../../base/local-path.ts';
import { type Mount, readMountTable } from '../../../base/mount-table.ts';
import * as events from '../../watch/watcher.ts';
import type { DatabaseRules } from '../rules.ts';
import { Folder } from './folder.ts';
import { FolderReader } from './folder-reader.ts';
import { FolderWatches, type WatchSettings } from './folder-watches.ts';
import type { StoredNames } from './stored-names.ts';
import { type SyncHooks, TreeSync } from './tree-sync.ts';

const SELF_GONE = events.SELF_DELETED | events.SELF_MOVED | events.WATCH_ENDED;
const NEW_CONTENTS = events.CLOSED_AFTER_WRITE | events.MOVED_IN | events.CREATED;

/** Events and requests get a turn at least this often. */
const TURN_MS = 10;
/** Each watch that is removed puts an event in the kernel's queue, so the queue is read after this many. */
const REMOVALS_IN_A_TURN = 500;

export interface FollowerHooks extends Omit<SyncHooks, 'watch' | 'onWarning'> {
  /** There is something for `work` to do. */
  onWork(): void;
  onOverflow(): void;
}

export class Follower {
  /** The folders that are left to the timer, each with all below it. */
  readonly unfollowed = new Set<Folder>();
  /** Those of them that the timer has not compared yet. Whoever does that takes them out. */
  readonly newlyUnfollowed = new Set<Folder>();
  /** The folders that can't be read now, with the cause. */
  readonly warnings = new Map<Folder, string>();
  readonly sync: TreeSync;
  readonly #rules: DatabaseRules;
  readonly #reader: FolderReader;
  readonly #watches: FolderWatches;
  readonly #hooks: FollowerHooks;
  /** Each root, with what its path led to when it was last read anew. */
  readonly #roots = new Map<Folder, string>();
  readonly #dirty = new Set<Folder>();
  readonly #suspect = new Set<Folder>();
  readonly #unreadable = new Set<Folder>();
  /** The folders that have yet to be compared with this scan. It is a stack, so they are read in walk order, which is how the snapshot holds them. */
  #unread: Folder[] = [];
  #mountTable: Mount[];
  #scanNumber = 1;
  #turnStart = 0;

  constructor(rules: DatabaseRules, names: StoredNames, settings: WatchSettings, hooks: FollowerHooks) {
    this.#rules = rules;
    this.#hooks = hooks;
    this.#reader = new FolderReader(rules, false);
    this.#mountTable = this.#reader.table;
    this.#watches = new FolderWatches(settings, {
      onEvent: (folder, event, name) => this.#onEvent(folder, event, name),
      onOverflow: () => hooks.onOverflow(),
    });
    this.sync = new TreeSync(rules, this.#reader, names, {
      ...hooks,
      onWarning: (folder, cause) => this.warnings.set(folder, cause),
      watch: (folder) => this.#watches.add(folder),
    });
    for (const path of rules.dirs) this.#addRoot(path);
  }

  get hasWork(): boolean {
    return this.#dirty.size + this.#suspect.size > 0 || this.isReadingNewFolders;
  }

  get isReadingNewFolders(): boolean {
    return this.#unread.length > 0;
  }

  /** Does the work that events have marked, and then reads new folders for about `ms`. One call at a time. */
  async work(ms: number): Promise<void> {
    for (const folder of takeAll(this.#suspect)) await this.#renew(folder);
    for (const folder of takeAll(this.#dirty)) if (folder.state === 'read') await this.#relist(folder);
    for (const end = performance.now() + ms; performance.now() < end;) {
      const folder = this.#unread.pop();
      if (!folder) return;
      await this.#compareOnce(folder);
    }
  }

  /** Call it when the stored names are those of another scan. The watches stay, so new changes are not held up. */
  compareAgain(): void {
    this.#scanNumber++;
    this.#unread = [...this.#roots.keys()];
  }

  /** Looks for what no watch reports: mounts that came or went, and roots whose paths lead somewhere else now. */
  checkSurroundings(): void {
    const table = readMountTable();
    const moved = changedMountPoints(this.#mountTable, table);
    this.#mountTable = table;
    this.#reader.table = table;
    for (const [root, identity] of this.#roots) {
      // A link may lead into any mount.
      const isAffected = moved.some((point) => this.#rules.followSymlinks || isWithin(root.real, point));
      if (isAffected || identityOf(root.name, table) !== identity) this.#suspect.add(root);
      for (const point of moved.filter((each) => isWithin(each, root.real))) {
        const folder = root.find(point.slice(root.real.length));
        if (folder) this.#suspect.add(folder);
      }
    }
  }

  /** Tries again the folders that could not be read: all of them, or those within `top`. */
  retryUnreadable(top?: Folder): void {
    for (const folder of this.#unreadable) if (!top || folder.liesWithin(top)) this.#suspect.add(folder);
  }

  close(): void {
    this.#watches.clear();
  }

  #onEvent(folder: Folder, event: number, name: string): void {
    const subject = name === '' ? folder : folder.children?.get(name);
    const isReplaced = (event & (events.NAME_CHANGED | SELF_GONE)) !== 0;
    const hasNewMode = (event & events.ATTRIBUTES_CHANGED) !== 0;
    const isWritten = (event & events.CLOSED_AFTER_WRITE) !== 0;
    if (subject && isReplaced) this.#suspect.add(subject);
    if (subject && hasNewMode) this.retryUnreadable(subject);
    if ((isReplaced || isWritten || hasNewMode) && this.#reader.ignoreFiles.includes(name)) this.#suspect.add(folder);
    if (name !== '' && isReplaced) this.#dirty.add(folder);
    if (name !== '' && event & NEW_CONTENTS && this.#hooks.onFiles && this.#reader.wantsFile(folder, name)) {
      this.#hooks.onFiles(folder.path, [name]);
    }
    if (this.hasWork) this.#hooks.onWork();
  }

  async #relist(folder: Folder): Promise<void> {
    if (folder.scanNumber === this.#scanNumber) await this.#visit(folder);
    else await this.#compareOnce(folder);
  }

  async #compareOnce(folder: Folder): Promise<void> {
    if (folder.scanNumber === this.#scanNumber) return;
    // Its own entry must be stored before those in it are.
    const { parent } = folder;
    if (parent && parent.scanNumber !== this.#scanNumber) await this.#compareOnce(parent);
    if (folder.state === 'dropped' || (parent && !this.#hasStoredChildren(parent))) return;
    folder.scanNumber = this.#scanNumber;
    if (folder.state !== 'new' && folder.state !== 'read') return void this.#suspect.add(folder);
    for (const child of [...(folder.children?.values() ?? [])].reverse()) this.#unread.push(child);
    await this.#visit(folder);
  }

  /** If not, the folder is going to be read anew, with all below it. */
  #hasStoredChildren(folder: Folder): boolean {
    return folder.scanNumber === this.#scanNumber && folder.state !== 'unreadable' && !this.#suspect.has(folder);
  }

  async #visit(folder: Folder): Promise<void> {
    this.warnings.delete(folder);
    const { found, lost } = await this.sync.visit(folder);
    if (folder.state === 'remote' || folder.state === 'unwatched') {
      this.unfollowed.add(folder);
      this.newlyUnfollowed.add(folder);
    }
    if (folder.state === 'unreadable') this.#noteUnreadable(folder);
    for (const child of lost) await this.#drop(child);
    for (const child of found.reverse()) this.#unread.push(child);
    if (performance.now() - this.#turnStart > TURN_MS) await this.#giveTurn();
  }

  #noteUnreadable(folder: Folder): void {
    this.#unreadable.add(folder);
    // The cause may be that a folder above the root was moved, which no watch reports.
    const { root } = folder;
    if (identityOf(root.name, this.#mountTable) !== this.#roots.get(root)) this.#suspect.add(root);
  }

  /** Forgets a folder, so that it is found again as a new one. Its stored entries stay until then. */
  async #renew(folder: Folder): Promise<void> {
    if (folder.state === 'dropped') return;
    await this.#drop(folder);
    if (folder.parent) return void this.#dirty.add(folder.parent);
    this.#roots.delete(folder);
    this.#addRoot(folder.name);
  }

  #addRoot(path: string): void {
    const root = new Folder(undefined, path, 'root');
    this.#roots.set(root, identityOf(path, this.#mountTable));
    this.#unread.push(root);
  }

  async #drop(top: Folder): Promise<void> {
    const siblings = top.parent?.children;
    if (siblings?.get(top.name) === top) siblings.delete(top.name);
    const stack = [top];
    for (let count = 1, folder = stack.pop(); folder; count++, folder = stack.pop()) {
      folder.state = 'dropped';
      this.#watches.remove(folder);
      this.unfollowed.delete(folder);
      this.newlyUnfollowed.delete(folder);
      this.#unreadable.delete(folder);
      this.warnings.delete(folder);
      for (const child of folder.children?.values() ?? []) stack.push(child);
      folder.children = undefined;
      if (count % REMOVALS_IN_A_TURN === 0) await this.#giveTurn();
    }
  }

  async #giveTurn(): Promise<void> {
    await nextTurn();
    this.#turnStart = performance.now();
  }
}

function takeAll<T>(set: Set<T>): T[] {
  const items = [...set];
  set.clear();
  return items;
}

function changedMountPoints(before: Mount[], now: Mount[]): string[] {
  const keyOf = ({ id, device, root, path }: Mount): string => `${id} ${device} ${root} ${path}`;
  const missingFrom = (table: Mount[], others: Mount[]): Mount[] => {
    const keys = new Set(table.map(keyOf));
    return others.filter((mount) => !keys.has(keyOf(mount)));
  };
  return [...missingFrom(before, now), ...missingFrom(now, before)].map(({ path }) => path);
}

/** Differs if a path comes to lead to another folder, or to none. It touches no share. */
function identityOf(path: string, table: Mount[]): string {
  const { path: real, blocked } = resolveLocally(path, table);
  if (blocked) return real;
  try {
    const { dev, ino, mode } = fs.statSync(fsPath(real));
    return `${dev} ${ino} ${mode} ${real}`;
  } catch {
    return '';
  }
}
