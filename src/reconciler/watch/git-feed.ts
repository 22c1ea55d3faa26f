import fs from 'node:fs';
import { dirname, join, normalize, relative } from 'node:path';
import { sweepTemporaries, writeAtomic } from '../../base/atomic-write.ts';
import { fsPath, isWithin } from '../../base/bytes.ts';
import { digest } from '../../base/digest.ts';
import { AlcoveError, type Problem, problemOf } from '../../base/error.ts';
import { resolveLocally } from '../../base/local-path.ts';
import { readMountTable } from '../../base/mount-table.ts';
import type { Paths } from '../../base/paths.ts';
import { withLock } from '../../store/lock.ts';
import { PASS_LOCK } from '../pass/long-steps.ts';
import type { ResourcePlan } from '../pass/plan.ts';
import { Alarm } from './alarm.ts';
import { cloneFolder, type Contents, readContents, writeContents } from './checkout.ts';
import { Clone, type Module, type RemoteRef } from './clone.ts';
import type { Feed, FeedState } from './feed.ts';
import { submoduleUrl, withoutCredentials } from './git-url.ts';
import { ExportPusher } from './push-exports.ts';
import { type CheckoutManifests, readCheckout } from './read-checkout.ts';

/** Submodules that contain each other several times over could otherwise make a tree of any size. */
const MOST_SUBMODULES = 100;

export interface GitOrigin {
  /** A URL, or an absolute path. */
  url: string;
  ref?: string;
  path?: string;
  intervalMs: number;
  /** Commit and push the exports of new scans. */
  push?: boolean;
}

/**
 * Manifests from a repository. A commit is first tried in a folder of its own, so a broken one changes no list or
 * export of the commit in force. The commit in force is always at the same path, so a new commit changes only the
 * specs that it edits.
 */
export class GitFeed implements Feed {
  readonly source: string;
  readonly pushes: boolean | undefined;
  readonly #paths: Paths;
  readonly #origin: GitOrigin;
  readonly #folder: string;
  readonly #clone: Clone;
  readonly #stopping = new AbortController();
  readonly #alarm = new Alarm();
  readonly #pusher: ExportPusher | undefined;
  #polling?: Promise<void>;
  /** What this process has unpacked. What an earlier one left is not trusted, since the power may have failed. */
  #inForce?: Contents;
  /** What the ref named at the last poll. It is unset if that commit should be tried again. */
  #lastTried?: string;
  #refused?: FeedState['refused'];
  #trouble?: Problem;

  constructor(paths: Paths, origin: GitOrigin) {
    const path = origin.path === undefined ? undefined : normalize(origin.path).replace(/^\/+|\/+$/g, '') || '.';
    if (path?.split('/')[0] === '..') throw new AlcoveError('usage', '--path must lie inside the repository');
    this.source = `git ${withoutCredentials(origin.url)}${path ? ` (${path})` : ''}`;
    this.#paths = paths;
    this.#origin = { ...origin, path };
    this.#folder = cloneFolder(paths, this.source);
    this.#clone = new Clone(this.#folder, origin.url, this.#stopping.signal);
    this.pushes = origin.push || undefined;
    if (origin.push) this.#pusher = new ExportPusher(paths, this.#clone, this.#folder, this.#stopping.signal);
  }

  read(): FeedState {
    if (!this.#inForce) return { refused: this.#refused, trouble: this.#trouble };
    const { commit } = this.#inForce;
    const { declared, errors, warnings, gaps } = this.#read('tree', this.#inForce);
    // The next poll can fill these gaps.
    if (gaps.some(({ reason }) => reason === 'submodule' || reason === 'not-written')) this.#lastTried = undefined;
    if (errors.length > 0) return { refused: this.#refused ?? { commit, errors }, trouble: this.#trouble };
    return { declared, refused: this.#refused, trouble: this.#trouble ?? warnings[0] };
  }

  start(changed: () => void, say: (line: string) => void): void {
    this.#polling = this.#pollUntilStopped(changed, say);
  }

  passEnded(plans: ResourcePlan[], commit: string | undefined): void {
    if (this.#pusher?.note(plans, commit)) this.#alarm.set(0);
  }

  refresh(): void {
    // A commit may have been refused because of something that the machine lacked, such as another source's index.
    if (this.#refused) this.#lastTried = undefined;
    this.#alarm.set(0);
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#alarm.set(0);
    await this.#polling;
  }

  async #pollUntilStopped(changed: () => void, say: (line: string) => void): Promise<void> {
    await this.#restore();
    changed();
    while (!this.#stopping.signal.aborted) {
      const inForceBefore = this.#inForce;
      const problemsBefore = digest([this.#refused, this.#trouble]);
      const pushed = await this.#poll();
      for (const line of pushed) say(line);
      if (
        pushed.length > 0 ||
        this.#inForce !== inForceBefore ||
        digest([this.#refused, this.#trouble]) !== problemsBefore
      )
        changed();
      this.#alarm.set(this.#origin.intervalMs);
      await this.#alarm.wait();
    }
  }

  /** Returns a line for each thing that was pushed. */
  async #poll(): Promise<string[]> {
    try {
      const ref = await this.#follow();
      const outcome = this.#inForce && (await this.#pusher?.push(this.#inForce, ref));
      if (outcome?.hasRemoteMoved) await this.#follow();
      this.#trouble = outcome?.problems[0];
      return outcome?.done ?? [];
    } catch (error) {
      if (!this.#stopping.signal.aborted) this.#trouble = problemOf(error);
      return [];
    }
  }

  async #follow(): Promise<RemoteRef> {
    const ref = await this.#clone.lookUp(this.#origin.ref ?? 'HEAD');
    if (ref.id !== this.#lastTried) {
      const { isFinal } = await this.#tryCommit(await this.#clone.fetch(ref));
      this.#lastTried = isFinal ? ref.id : undefined;
    }
    return ref;
  }

  /** Puts a commit in force, or refuses it. A refusal is not final if the checkout has gaps, which may be filled later. */
  async #tryCommit(commit: string): Promise<{ isFinal: boolean }> {
    const { contents, errors, gaps } = await this.#unpackTrial(commit);
    if (errors.length > 0) {
      this.#refused = { commit, errors };
      return { isFinal: gaps.length === 0 };
    }
    await this.#putInForce(contents);
    this.#refused = undefined;
    return { isFinal: true };
  }

  /** Unpacks a commit with the submodules that its manifests need. Each of those can add manifests that need more. */
  async #unpackTrial(commit: string): Promise<CheckoutManifests & { contents: Contents }> {
    const modules: Module[] = [{ path: '', url: this.#origin.url, commit }];
    const unfetched = new Map<string, Problem>();
    let tree = commit;
    for (;;) {
      await this.#clone.unpack(tree, 'trial');
      const { contents, submodules } = await this.#contentsOf(commit, tree);
      contents.unfetched = [...unfetched];
      const manifests = this.#read('trial', contents);
      const wanted = submodules.filter(
        ({ path }) => !unfetched.has(path) && manifests.gaps.some((gap) => gap.path === path),
      );
      if (wanted.length === 0) return { ...manifests, contents };
      for (const { path, id } of wanted) {
        try {
          const module = await this.#fetchSubmodule(path, id, modules);
          tree = await this.#clone.withSubmodule(tree, module);
          modules.push(module);
        } catch (error) {
          this.#stopping.signal.throwIfAborted();
          unfetched.set(path, problemOf(error));
        }
      }
    }
  }

  /** `modules` are those fetched so far, each after the one that contains it. */
  async #fetchSubmodule(path: string, commit: string, modules: Module[]): Promise<Module> {
    if (modules.length > MOST_SUBMODULES)
      throw new AlcoveError('limit', `there are more than ${MOST_SUBMODULES} submodules`);
    const parent = modules.findLast((module) => module.path === '' || isWithin(path, module.path));
    const written =
      parent && (await this.#clone.submoduleUrlIn(parent.commit, relative(`/${parent.path}`, `/${path}`)));
    if (!parent || !written) {
      throw new AlcoveError('git', '.gitmodules gives no URL for it', {
        remedy: 'Add it with `git submodule add`, or commit its files.',
      });
    }
    const module = { path, url: submoduleUrl(written, parent.url), commit };
    await this.#clone.fetchSubmodule(module);
    return module;
  }

  async #contentsOf(
    commit: string,
    tree: string,
  ): Promise<{ contents: Contents; submodules: { path: string; id: string }[] }> {
    const listed = await this.#clone.list(tree);
    const entries: Contents['entries'] = listed.map(({ path, type }) => [path, type]);
    return {
      contents: { commit, tree, manifestPath: this.#origin.path, entries, unfetched: [] },
      submodules: listed.filter(({ type }) => type === 'submodule'),
    };
  }

  /** Unpacks the commit that was last in force again, without the remote. */
  async #restore(): Promise<void> {
    try {
      const commit = fs.readFileSync(join(this.#folder, 'commit'), 'utf8');
      if (!/^[\da-f]+$/.test(commit)) return;
      const recorded = readContents(this.#folder);
      const contents = recorded?.commit === commit ? recorded : (await this.#contentsOf(commit, commit)).contents;
      await this.#putInForce(contents);
      // If a submodule is unfetched, the first poll finds out whether it is needed.
      if (!contents.entries.some(([, type]) => type === 'submodule')) this.#lastTried = commit;
    } catch {
      // There was none, or the clone is damaged and the next poll will fetch it anew. The inventory stays in force meanwhile.
    }
  }

  /** The commit is recorded before it is unpacked, so that after a crash `#restore` can finish the work. */
  #putInForce(contents: Contents): Promise<void> {
    return withLock(this.#paths, PASS_LOCK, async () => {
      await this.#clone.keep(contents.tree);
      this.#inForce = undefined;
      this.#lastTried = undefined;
      this.#removeOldFiles(contents);
      sweepTemporaries(this.#folder);
      writeContents(this.#folder, contents);
      writeAtomic(join(this.#folder, 'commit'), contents.commit);
      await this.#clone.unpack(contents.tree, 'tree');
      this.#inForce = contents;
    });
  }

  /** Git removes the files that a commit deletes only while it has its index, and a repair of the clone loses that. */
  #removeOldFiles({ entries }: Contents): void {
    if (fs.existsSync(join(this.#folder, 'tree.index'))) return;
    const kept = new Map(entries);
    const mounts = readMountTable();
    const top = resolveLocally(join(this.#folder, 'tree'), mounts).path;
    for (const [path, type] of readContents(this.#folder)?.entries ?? []) {
      if (kept.has(path) || (type !== 'file' && type !== 'link')) continue;
      const file = join(top, path);
      // What lies behind a link, or in a mount, was not put there by git.
      const isBehindLink = resolveLocally(dirname(file), mounts).path !== dirname(file);
      const isInMount = mounts.some((mount) => isWithin(mount.path, top) && isWithin(file, mount.path));
      if (!isBehindLink && !isInMount) fs.rmSync(fsPath(file), { force: true });
    }
  }

  #read(name: 'trial' | 'tree', contents: Contents): CheckoutManifests {
    return readCheckout(this.#paths, this.source, join(this.#folder, name), contents);
  }
}
