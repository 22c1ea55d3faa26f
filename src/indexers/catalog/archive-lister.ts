import { join } from 'node:path';
import type { ScanMeta } from '../../store/catalog/scan-meta.ts';
import type { Entry, Snapshot } from '../../store/snapshot/entry.ts';
import { listingRules, recheckFor } from '../archives/archive-name.ts';
import { withShortPath } from '../walk/short-path.ts';
import { isSameEntry } from './compare-entries.ts';
import type { ScanOrder } from './scan-folder.ts';
import type { Warnings } from './warnings.ts';

type Members = Promise<Iterable<Entry> | undefined>;

/** Lists the archives of one scan, or takes their members over from the previous one. */
export class ArchiveLister {
  /** What the scan stores as `listedWith`. */
  readonly rules: string;
  readonly #order: ScanOrder;
  readonly #previous: Snapshot | undefined;
  readonly #before: Partial<ScanMeta>;
  readonly #warnings: Warnings;
  readonly #onRead: () => void;

  constructor(order: ScanOrder, previous: Snapshot | undefined, warnings: Warnings, onRead: () => void) {
    this.rules = listingRules(order.encoding);
    this.#order = order;
    this.#previous = previous;
    this.#before = previous?.meta.scan ?? {};
    this.#warnings = warnings;
    this.#onRead = onRead;
  }

  /** Undefined for an archive that can't be listed. */
  async list({ path }: Entry): Members {
    const { listArchive } = await import('../archives/list-archive.ts');
    const { root, encoding } = this.#order;
    const listing = await withShortPath(join(root, path), (short) => listArchive(short, path, this.#onRead, encoding));
    this.#onRead();
    if (listing.warning) this.#warnings.add(listing.warning);
    return 'members' in listing ? listing.members : undefined;
  }

  /** For an unchanged archive, which the previous scan has at `from`: other members, if today's rules give others. */
  revise(archive: Entry, from = archive.path): Members | undefined {
    const recheck = this.#before.listedWith === this.rules ? 'keep' : recheckFor(archive.path);
    switch (recheck) {
      case 'relist':
        return this.#relist(archive, from);
      case 'check-partial':
        return this.#warnIfPartial(archive);
      case 'keep':
        for (const line of this.#before.warnings ?? []) {
          if (line.startsWith(`${from}: `)) this.#warnings.add(archive.path + line.slice(from.length));
        }
        return undefined;
    }
  }

  /** The members that the previous scan has below `from`, as entries below `to`. */
  async *earlierMembers(from: string, to: string): AsyncGenerator<Entry> {
    for await (const batch of this.#previous?.entries(from) ?? []) {
      for (const entry of batch) if (entry.member) yield { ...entry, path: to + entry.path.slice(from.length) };
    }
  }

  async #relist(archive: Entry, from: string): Members {
    const listed = await this.list(archive);
    if (!listed) return undefined;
    const members = [...listed];
    let count = 0;
    for await (const earlier of this.earlierMembers(from, archive.path)) {
      const member = members[count];
      if (member?.path !== earlier.path || !isSameEntry(member, earlier)) return members;
      count++;
    }
    return count === members.length ? undefined : members;
  }

  async #warnIfPartial({ path }: Entry): Promise<undefined> {
    const { partialListingWarning } = await import('../archives/list-archive.ts');
    const warning = await withShortPath(join(this.#order.root, path), (short) => partialListingWarning(short, path));
    if (warning) this.#warnings.add(warning);
    return undefined;
  }
}
