import fs from 'node:fs';
import { join, normalize, relative } from 'node:path';
import { writeAtomic } from '../../base/atomic-write.ts';
import { digest } from '../../base/digest.ts';
import { AlcoveError, type Problem, problemOf } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { withLock } from '../../store/lock.ts';
import { readDeclared } from '../desired/declare.ts';
import { PASS_LOCK } from '../pass/long-steps.ts';
import { Alarm } from './alarm.ts';
import type { Feed, Reading } from './feed.ts';
import { absoluteUrl, withoutCredentials } from './git-url.ts';
import { Clone } from './git.ts';

export interface GitOrigin {
  url: string;
  ref?: string;
  path?: string;
  intervalMs: number;
}

/**
 * Manifests from a repository. A commit is tried in a folder of its own first, so a broken one changes no list or export
 * of the commit in force. That one always lies at the same path, so a new commit changes only the specs that it edits.
 */
export class GitFeed implements Feed {
  readonly source: string;
  readonly #paths: Paths;
  readonly #origin: GitOrigin;
  readonly #folder: string;
  readonly #clone: Clone;
  readonly #stopping = new AbortController();
  readonly #alarm = new Alarm();
  #polling?: Promise<void>;
  #news: Omit<Reading, 'declared'> = {};
  /** What the ref named when it was last dealt with. */
  #handled?: string;
  /** The commit that the tree holds whole. What an earlier process left there is not trusted: it may have lost power. */
  #unpacked?: string;

  constructor(paths: Paths, origin: GitOrigin) {
    const path = origin.path === undefined ? undefined : normalize(origin.path).replace(/^\/+|\/+$/g, '') || '.';
    if (path?.split('/')[0] === '..') throw new AlcoveError('usage', '--path must lie inside the repository');
    const url = absoluteUrl(origin.url);
    this.source = `git ${withoutCredentials(url)}${path ? ` (${path})` : ''}`;
    this.#paths = paths;
    this.#origin = { ...origin, url, path };
    this.#folder = join(paths.data, 'clones', digest(this.source));
    this.#clone = new Clone(this.#folder, url, this.#stopping.signal);
  }

  read(): Reading {
    const commit = this.#unpacked;
    if (commit === undefined) return this.#news;
    const { declared, errors } = this.#readTree(join(this.#folder, 'tree'));
    return errors.length > 0
      ? { refused: { commit, errors }, ...this.#news }
      : { declared: { ...declared, commit }, ...this.#news };
  }

  start(changed: () => void): void {
    this.#polling = (async () => {
      await this.#restore();
      changed();
      while (!this.#stopping.signal.aborted) {
        const before = digest([this.#news, this.#unpacked]);
        await this.#poll();
        if (digest([this.#news, this.#unpacked]) !== before) changed();
        this.#alarm.set(this.#origin.intervalMs);
        await this.#alarm.wait();
      }
    })();
  }

  refresh(): void {
    // A commit may have been refused for what the machine lacked, such as another source's index.
    if (this.#news.refused) this.#handled = undefined;
    this.#alarm.set(0);
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.refresh();
    await this.#polling;
  }

  async #poll(): Promise<void> {
    try {
      const { name, id } = await this.#clone.ask(this.#origin.ref ?? 'HEAD');
      if (id !== this.#handled && id !== this.#unpacked) this.#news = await this.#take(await this.#clone.fetch(name));
      this.#news = id === this.#unpacked ? {} : { ...(this.#news.refused && { refused: this.#news.refused }) };
      this.#handled = id;
    } catch (error) {
      if (!this.#stopping.signal.aborted) this.#news = { ...this.#news, trouble: problemOf(error) };
    }
  }

  async #take(commit: string): Promise<Reading> {
    if (commit === this.#unpacked) return {};
    const { errors } = this.#readTree(await this.#clone.unpack(commit, 'trial'));
    if (errors.length > 0) return { refused: { commit, errors } };
    // Git removes only the files that it knows it put there.
    if (this.#unpacked === undefined) await this.#restore();
    await this.#putInForce(commit);
    return {};
  }

  /** Unpacks the commit last put in force again. If the clone is too damaged for that, the next poll fetches it anew. */
  async #restore(): Promise<void> {
    try {
      const last = fs.readFileSync(join(this.#folder, 'commit'), 'utf8');
      if (/^[\da-f]+$/.test(last)) await this.#putInForce(last);
    } catch {
      // The inventory's resources stay in force meanwhile.
    }
  }

  /** The commit is noted first, so that after a crash the unpacking can be finished without the remote. */
  #putInForce(commit: string): Promise<void> {
    return withLock(this.#paths, PASS_LOCK, async () => {
      this.#unpacked = this.#handled = undefined;
      writeAtomic(join(this.#folder, 'commit'), commit);
      await this.#clone.unpack(commit, 'tree');
      this.#unpacked = commit;
    });
  }

  #readTree(tree: string): Pick<ReturnType<typeof readDeclared>, 'declared'> & { errors: Problem[] } {
    const path = this.#origin.path ?? (fs.existsSync(join(tree, 'manifests')) ? 'manifests' : '.');
    const { declared, problems, found } = readDeclared(this.#paths, join(tree, path), { source: this.source });
    if (found === 'nothing')
      problems.push({ code: 'not-found', message: `the commit has no "${path}"`, remedy: 'Check --path.' });
    const top = fs.realpathSync.native(tree);
    const errors = problems.map(({ position, ...problem }) => ({
      ...problem,
      position: position && { ...position, file: relative(top, position.file) },
    }));
    return { declared, errors };
  }
}
