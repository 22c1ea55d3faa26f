import { changeStamp, isUnchanged } from '../../base/change-stamp.ts';
import { causeOf } from '../../base/error.ts';
import { normalName } from '../../formats/playlists/spellings.ts';
import type { Calls, Disk } from './disk.ts';
import { Names } from './names.ts';

/** What stands under a name. A link is `->` and its target; `!` starts the cause of a failure. */
export type NameState = 'file' | 'dir' | 'special' | 'absent' | 'own' | `->${string}` | `!${string}`;

/** Picks some of a folder's names. */
type Question = (names: Names) => string[];

/** Stands for the names of a folder that can't be listed, or has too many that fit. */
const ANY = '*';

const backslashed: Question = ({ all, listed }) => {
  const names = all.filter((name) => name.includes('\\'));
  return !listed || names.length > 100 ? [ANY] : names;
};

/** A real folder. It remembers what it was asked and what it answered, so it can tell cheaply whether that still holds. */
export class CachedFolder {
  readonly disk: Disk;
  readonly calls: Calls;
  /** As the user wrote it, links and all. */
  readonly path: string;
  /** With no link in it. */
  readonly real: string;
  /** The folder above `real`. */
  readonly parent: CachedFolder | undefined;
  readonly #seen = new Map<string, NameState>();
  #answers: Map<string, { question: Question; answer: string[] }> | undefined;
  #names: Names | undefined;
  #stamp: string | undefined;

  constructor(disk: Disk, path: string, real: string, parent: CachedFolder | undefined) {
    this.disk = disk;
    this.calls = disk.callsAt(real, parent?.calls);
    this.path = path;
    // Mostly the two are equal, and one string serves.
    this.real = real === path ? path : real;
    this.parent = parent;
  }

  /** Call before the first question. It lets `change` skip a folder whose times are the same. */
  async stamp(): Promise<void> {
    this.#stamp = await this.#readStamp();
  }

  async look(name: string): Promise<NameState> {
    // Each line of a Windows list is first tried as one long name. One listing answers for them all.
    if (name.includes('\\') && !(await this.ask('backslashed', backslashed)).some((one) => one === name || one === ANY))
      return 'absent';
    let observation = this.#seen.get(name);
    if (observation === undefined) this.#seen.set(name, (observation = await this.#sight(name)));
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

  /** `key` stands for the question, which is put only once. */
  async ask(key: string, question: Question): Promise<string[]> {
    this.#answers ??= new Map();
    if (!this.#answers.has(key)) {
      this.#answers.set(key, { question, answer: question((this.#names ??= await this.#list())) });
    }
    return this.#answers.get(key)!.answer;
  }

  /** Lets go of the listing, which may be far larger than the answers. */
  settle(): void {
    this.#names = undefined;
  }

  /** The first name about which an answer would now be different, and what became of it. */
  async change(): Promise<string | undefined> {
    const stamp = await this.#readStamp();
    if (isUnchanged(this.#stamp, stamp)) return undefined;
    for (const [name, before] of this.#seen) {
      await this.disk.pause();
      const now = await this.#sight(name);
      if (now !== before)
        return `${name} ${now === 'absent' ? 'is gone' : before === 'absent' ? 'has appeared' : 'changed'}`;
    }
    let names: Names | undefined;
    for (const { question, answer } of this.#answers?.values() ?? []) {
      const [before, now] = [new Set(answer), new Set(question((names ??= await this.#list())))];
      for (const name of now) if (!before.has(name)) return `${name} has appeared`;
      for (const name of before) if (!now.has(name)) return `${name} is gone`;
    }
    this.#stamp = stamp;
    return undefined;
  }

  async #sight(name: string): Promise<NameState> {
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
  async #readStamp(): Promise<string | undefined> {
    if (!this.calls.timesTell) return undefined;
    try {
      const stats = await this.calls.lstat(this.real);
      return stats && changeStamp(stats);
    } catch {
      return undefined;
    }
  }
}

/** Joins without normalising, which is several times faster than `path.join`. */
export function below(folder: string, name: string): string {
  return folder === '/' ? `/${name}` : `${folder}/${name}`;
}
