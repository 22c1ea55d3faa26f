import type { Stats } from 'node:fs';
import { changeStamp, isUnchanged } from '../../base/change-stamp.ts';
import { causeOf } from '../../base/error.ts';
import { foldedName, normalName } from '../../formats/playlists/spellings.ts';
import type { Calls, Disk } from './disk.ts';

/** What a name in a folder is. A link is `->` and its target; `!` starts the cause of a failure. */
export type NameState = 'file' | 'dir' | 'special' | 'absent' | 'own' | `->${string}` | `!${string}`;

/** A folder's listing. */
class Names {
  readonly all: string[];
  /** False if the folder could not be listed. */
  readonly listed: boolean;
  #folded: Map<string, string[]> | undefined;

  constructor(all: string[] | undefined) {
    this.all = all?.sort() ?? [];
    this.listed = all !== undefined;
  }

  /** The names that equal this one when letter case and Unicode form are ignored. */
  folding(name: string): string[] {
    if (!this.#folded) {
      this.#folded = new Map();
      for (const one of this.all) {
        const key = foldedName(one);
        this.#folded.set(key, [...(this.#folded.get(key) ?? []), one]);
      }
    }
    return this.#folded.get(foldedName(name)) ?? [];
  }
}

/** Picks some of a folder's names. */
type Question = (names: Names) => string[];

/** Stands for the names of a folder that can't be listed, or has too many that fit. */
const ANY = '*';

const backslashed: Question = ({ all, listed }) => {
  const names = all.filter((name) => name.includes('\\'));
  return !listed || names.length > 100 ? [ANY] : names;
};

/** A folder is listed once a file has been found in it for each so many bytes of its size. A few tracks never list a huge one. */
const LISTED_BYTES_A_FILE = 5000;

/** A real folder. It remembers what it was asked and what it answered, so it can tell cheaply whether the answers are still true. */
export class CachedFolder {
  readonly disk: Disk;
  /** As the user wrote it, links and all. */
  readonly path: string;
  /** With no link in it. */
  readonly real: string;
  /** The folder above `real`. */
  readonly parent: CachedFolder | undefined;
  readonly #observed = new Map<string, NameState>();
  #answers: Map<string, { question: Question; answer: string[] }> | undefined;
  #names: Names | undefined;
  #stamp: string | undefined;
  #calls: Calls | undefined;
  #callsGeneration = 0;
  /** How many more of its files must be found before the folder is listed. Negative if it will not be. */
  #filesUntilListing = -1;

  constructor(disk: Disk, path: string, real: string, parent: CachedFolder | undefined) {
    this.disk = disk;
    this.path = path;
    // Mostly the two are equal, and one string serves.
    this.real = real === path ? path : real;
    this.parent = parent;
  }

  /** How to reach it, with the mounts as the disk last read them. */
  get calls(): Calls {
    if (!this.#calls || this.#callsGeneration !== this.disk.generation) {
      this.#calls = this.disk.callsAt(this.real, this.parent?.calls);
      this.#callsGeneration = this.disk.generation;
    }
    return this.#calls;
  }

  /** Call before the first question. It lets `change` skip a folder whose times are the same. */
  async stamp(): Promise<void> {
    const stats = await this.#readStats();
    this.#stamp = stats && changeStamp(stats);
    if (stats) this.#filesUntilListing = Math.ceil((stats.size + 1) / LISTED_BYTES_A_FILE);
  }

  async look(name: string): Promise<NameState> {
    // Each line of a Windows list is first tried as one long name. One listing answers for them all.
    if (name.includes('\\')) {
      const candidates = await this.ask('backslashed', backslashed);
      if (!candidates.includes(name) && !candidates.includes(ANY)) return 'absent';
    }
    const known = this.#observed.get(name);
    if (known !== undefined) return known;
    const observation = this.#isListedFile(name) ? 'file' : await this.#observe(name);
    if (observation === 'file') this.#filesUntilListing--;
    this.#observed.set(name, observation);
    return observation;
  }

  /** The names that differ from this one only in their Unicode form, else those that differ in letter case too. */
  alike(name: string): Promise<string[]> {
    return this.ask(`/${name}`, (names) => {
      const folded = names.folding(name);
      const normal = folded.filter((other) => normalName(other) === normalName(name));
      return normal.length > 0 ? normal : folded;
    });
  }

  /** `key` identifies the question, which is answered only once. */
  async ask(key: string, question: Question): Promise<string[]> {
    this.#answers ??= new Map();
    const known = this.#answers.get(key);
    if (known) return known.answer;
    this.#names ??= await this.#list();
    const answer = question(this.#names);
    this.#answers.set(key, { question, answer });
    return answer;
  }

  /** Frees the listing, which may be far larger than the answers. */
  settle(): void {
    this.#names = undefined;
  }

  /** The first name about which an answer would now be different, and what became of it. */
  async change(): Promise<string | undefined> {
    const stats = await this.#readStats();
    const stamp = stats && changeStamp(stats);
    if (isUnchanged(this.#stamp, stamp)) return undefined;
    for (const [name, before] of this.#observed) {
      await this.disk.pause();
      const now = await this.#observe(name);
      if (now === before) continue;
      if (now === 'absent') return `${name} is gone`;
      return before === 'absent' ? `${name} has appeared` : `${name} changed`;
    }
    let names: Names | undefined;
    for (const { question, answer } of this.#answers?.values() ?? []) {
      names ??= await this.#list();
      const before = new Set(answer);
      const now = new Set(question(names));
      for (const name of now) if (!before.has(name)) return `${name} has appeared`;
      for (const name of before) if (!now.has(name)) return `${name} is gone`;
    }
    this.#stamp = stamp;
    return undefined;
  }

  /** Whoever asks for several of a folder's files, as for an album's tracks, is answered from one listing. */
  #isListedFile(name: string): boolean {
    const { disk, real } = this;
    if (this.#filesUntilListing === 0 && !this.calls.share) {
      this.#filesUntilListing = -1;
      disk.listed = { real, files: disk.regularFilesIn(real) };
    }
    return disk.listed?.real === real && disk.listed.files?.has(name) === true;
  }

  async #observe(name: string): Promise<NameState> {
    const real = below(this.real, name);
    if (this.disk.isOwnMount(real)) return 'own';
    try {
      const stats = await this.disk.callsAt(real, this.calls).lstat(real);
      if (!stats) return 'absent';
      if (stats.isFile()) return 'file';
      if (stats.isSymbolicLink()) return `->${await this.calls.readlink(real)}`;
      return stats.isDirectory() ? 'dir' : 'special';
    } catch (error) {
      return `!${causeOf(error)}`;
    }
  }

  async #list(): Promise<Names> {
    try {
      return new Names(await this.calls.readdir(this.real));
    } catch {
      // A folder may let its files be opened and yet not be listed.
      return new Names(undefined);
    }
  }

  /** Undefined where the times prove nothing. */
  async #readStats(): Promise<Stats | undefined> {
    if (!this.calls.timesShowChanges) return undefined;
    try {
      return await this.calls.lstat(this.real);
    } catch {
      return undefined;
    }
  }
}

/** Joins without normalising, which is several times faster than `path.join`. */
export function below(folder: string, name: string): string {
  return folder === '/' ? `/${name}` : `${folder}/${name}`;
}
