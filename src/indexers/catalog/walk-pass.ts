import { join } from 'node:path';
import type { OnProgress } from '../../base/progress.ts';
import { counted } from '../../base/quantities.ts';
import type { HashAlgorithm } from '../../store/catalog/records.ts';
import type { ScanMeta } from '../../store/catalog/scan-meta.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { algorithmOf } from '../hash/hash-file.ts';
import { readJournal } from '../hash/journal.ts';
import { withShortPath } from '../walk/short-path.ts';
import { walkTree } from '../walk/walk-tree.ts';
import { absentMounts, NOT_MOUNTED } from './absent-mounts.ts';
import { mergeScans, type MergeTally } from './merge.ts';
import type { ScanOrder } from './scan-folder.ts';

const MAX_WARNINGS = 50;

/** A scan's first pass: the walk, merged with the previous scan and the journal. It also counts what is left to hash. */
export class WalkPass {
  readonly tally: MergeTally = { changed: false, had: 0, dropped: 0, added: 0, modified: 0 };
  readonly toHash = { files: 0, bytes: 0 };
  readonly #order: ScanOrder;
  readonly #onProgress: OnProgress;
  readonly #warnings = new Warnings();
  readonly #mounts = new Set<string>();
  readonly #unreadable = new Set<string>();
  #inheritedAlgorithm: HashAlgorithm | undefined;
  #done = 0;

  constructor(order: ScanOrder, onProgress: OnProgress) {
    this.#order = order;
    this.#onProgress = onProgress;
  }

  get facts(): Pick<ScanMeta, 'warnings' | 'mounts' | 'hash'> {
    const { hash } = this.#order;
    const mounts = this.#mounts.size > 0 ? [...this.#mounts].sort() : undefined;
    return { warnings: this.#warnings.lines, mounts, hash: hash === 'none' ? this.#inheritedAlgorithm : hash };
  }

  async *entries(previous: AsyncIterable<Entry[]> | undefined): AsyncGenerator<Entry[]> {
    const { root, archives, hash, journal, otherDisk, relist, mounts = [] } = this.#order;
    const { absent, preserved } = absentMounts(root, otherDisk ? [] : mounts);
    for (const path of absent) this.#unreadable.add(path);
    const journalHashOf = journal === undefined || hash === 'none' ? undefined : readJournal(journal);
    const onFile = (file: Entry): void => {
      if (hash === 'none') this.#inheritedAlgorithm ??= file.hash ? algorithmOf(file.hash) : undefined;
      if (!this.#lacksHash(file)) return;
      const found = journalHashOf?.(file);
      if (found) {
        file.hash = found;
      } else {
        this.toHash.files++;
        this.toHash.bytes += file.size ?? 0;
      }
    };
    const membersOf = archives ? (archive: Entry) => this.#membersOf(archive) : undefined;
    const rules = { previous, inherit: !otherDisk, unreadable: this.#unreadable, preserved, relist, membersOf, onFile };
    const unreported = new Set(absent);
    for await (const batch of mergeScans(this.#walk(), rules, this.tally)) {
      // An absent mount that is now ignored is in no batch, and is forgotten.
      for (const { path } of unreported.size > 0 ? batch : []) {
        if (!unreported.delete(path)) continue;
        this.#mounts.add(path);
        this.#warnings.add(`${path}: ${NOT_MOUNTED}; its entries are kept, until an update with --force`);
      }
      this.#report();
      yield batch;
    }
  }

  wantsHash(entry: Entry): boolean {
    return entry.type === 'file' && !entry.member && this.#lacksHash(entry);
  }

  noteHash({ path }: Entry, failure: string | undefined): void {
    if (failure === undefined) this.tally.changed = true;
    else if (!this.#isInUnreadable(path)) this.#warnings.add(`${path}: not hashed: ${failure}`);
  }

  #lacksHash(file: Entry): boolean {
    const { hash } = this.#order;
    return hash !== 'none' && file.mtime !== undefined && (!file.hash || algorithmOf(file.hash) !== hash);
  }

  #isInUnreadable(path: string): boolean {
    for (let end = path.length; end > 0; end = path.lastIndexOf('/', end - 1)) {
      if (this.#unreadable.has(path.slice(0, end))) return true;
    }
    return false;
  }

  async *#walk(): AsyncGenerator<Entry[]> {
    const { root, ignore, oneReader, previous } = this.#order;
    for await (const { entries, unreadable, mounts } of walkTree(root, { ignore, oneReader })) {
      for (const path of mounts) if (path !== '') this.#mounts.add(path);
      for (const { path, cause } of unreadable) {
        this.#unreadable.add(path);
        this.#warnings.add(`${path || '.'}: ${cause}${previous ? '; what was known of it is kept' : ''}`);
      }
      this.#done += entries.length;
      yield entries;
    }
  }

  async #membersOf({ path }: Entry): Promise<Iterable<Entry> | undefined> {
    const { listArchive } = await import('../archives/list-archive.ts');
    const listing = await withShortPath(join(this.#order.root, path), (short) =>
      listArchive(short, path, () => this.#report()),
    );
    this.#report();
    if ('members' in listing) return listing.members;
    this.#warnings.add(listing.warning);
    return undefined;
  }

  #report(): void {
    this.#onProgress({ activity: 'scanning', done: this.#done, unit: 'entries' });
  }
}

/** A scan's warnings. They are stored in the head, which every search reads, so past the first few they are only counted. */
class Warnings {
  readonly #lines: string[] = [];
  #count = 0;

  add(line: string): void {
    this.#count++;
    if (this.#count > MAX_WARNINGS) return;
    this.#lines.push(line.length > 600 ? `${line.slice(0, 200)}…${line.slice(-400)}` : line);
  }

  get lines(): string[] {
    const omitted = this.#count - this.#lines.length;
    return omitted > 0 ? [...this.#lines, `and ${counted(omitted, 'more warning')}`] : [...this.#lines];
  }
}
