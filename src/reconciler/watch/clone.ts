import fs from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { digest } from '../../base/digest.ts';
import { AlcoveError, causeOf, codeOf, unlessMissing } from '../../base/error.ts';
import { makePrivateFolder } from '../../store/json-file.ts';
import type { EntryType } from './checkout-gaps.ts';
import { withoutCredentials } from './git-url.ts';
import { type GitCall, runGit } from './run-git.ts';

const LOOK_UP = { timeoutMs: 30_000 };
const FULL_ID = /^([0-9a-f]{40}|[0-9a-f]{64})$/;
const SIGNS_OF_DAMAGE =
  /corrupt|bad object|bad config|unable to read|object file .* is empty|not a git repository: |reference broken/;

/** By the mode that git records. Any other mode is a file's. */
const ENTRY_TYPES: Record<string, EntryType> = { '040000': 'folder', '120000': 'link', '160000': 'submodule' };

/** A branch, a tag or a commit id, and the object that it names. */
export interface RemoteRef {
  name: string;
  id: string;
}

/** A commit of a repository, at `path` within the outermost repository. For that one, `path` is empty. */
export interface Module {
  path: string;
  url: string;
  commit: string;
}

/** A bare clone with no branch of its own, and plain folders into which its trees are unpacked. */
export class Clone {
  readonly #folder: string;
  readonly #gitDir: string;
  readonly #url: string;
  readonly #signal: AbortSignal;

  constructor(folder: string, url: string, signal: AbortSignal) {
    this.#folder = folder;
    this.#gitDir = join(folder, 'git');
    this.#url = url;
    this.#signal = signal;
  }

  /** Asks the remote what a branch or tag names now. Nothing is fetched. */
  async lookUp(ref: string): Promise<RemoteRef> {
    if (FULL_ID.test(ref)) return { name: ref, id: ref };
    await this.#create();
    const output = await this.#git(['ls-remote', '--', 'origin', ref], LOOK_UP);
    const rows = output.split('\n').map((line) => line.split('\t'));
    for (const name of [ref, `refs/heads/${ref}`, `refs/tags/${ref}`]) {
      const [id] = rows.find((row) => row[1] === name) ?? [];
      if (id) return { name, id };
    }
    const wanted = ref === 'HEAD' ? 'default branch' : `branch or tag "${ref}"`;
    throw new AlcoveError('not-found', `${withoutCredentials(this.#url)} has no ${wanted}`, {
      remedy: 'Push it, or name another with --ref.',
    });
  }

  /** Fetches a ref, even if its history was rewritten, and returns the commit. */
  async fetch({ name, id }: RemoteRef): Promise<string> {
    // A clone can store only objects of its own hash, and the id's length tells which one the remote uses.
    const format = id.length === 64 ? 'sha256' : 'sha1';
    await this.#create(format);
    if ((await this.#git(['rev-parse', '--show-object-format'])) !== format) {
      this.#discard();
      await this.#create(format);
    }
    await this.#fetch([`+${name}:refs/alcove/fetched`]);
    return this.#git(['rev-parse', '--verify', 'refs/alcove/fetched^{commit}']);
  }

  /** Fetches a submodule's commit into this same clone. */
  async fetchSubmodule({ path, url, commit }: Module): Promise<void> {
    const refs = `refs/alcove/modules/${digest(path)}`;
    if ((await this.#git(['for-each-ref', '--format=%(objectname)', `${refs}/commit`])) === commit) return;
    // The URL was written by a commit's author, so git allows only the protocols that it allows for any submodule.
    const call = { url, env: { GIT_PROTOCOL_FROM_USER: '0' } };
    try {
      await this.#fetch([`+${commit}:${refs}/commit`], call);
    } catch (error) {
      // Some servers give out only what a branch or a tag names.
      if (!/unadvertised object/.test(causeOf(error))) throw error;
      await this.#fetch([`+refs/heads/*:${refs}/heads/*`, `+refs/tags/*:${refs}/tags/*`], call);
      await this.#git(['update-ref', `${refs}/commit`, commit], call);
    }
  }

  /** The URL that a commit's .gitmodules gives for the submodule at `path`, as it is written there. */
  async submoduleUrlIn(commit: string, path: string): Promise<string | undefined> {
    if ((await this.#git(['ls-tree', commit, '.gitmodules'])) === '') return undefined;
    const output = await this.#git(['config', '--blob', `${commit}:.gitmodules`, '--no-includes', '--null', '--list']);
    const settings = new Map(output.split('\0').map((setting) => splitAt(setting, '\n')));
    const [pathKey] = [...settings].find(([key, value]) => key.endsWith('.path') && value === path) ?? [];
    return pathKey && settings.get(pathKey.replace(/path$/, 'url'));
  }

  /** Makes a tree that has a fetched submodule's files in place of the submodule, and returns its id. */
  async withSubmodule(tree: string, { path, commit }: Module): Promise<string> {
    await this.#inWorkTree('trial', ['read-tree', tree], 'scratch');
    await this.#inWorkTree('trial', ['update-index', '--force-remove', '--', path], 'scratch');
    await this.#inWorkTree('trial', ['read-tree', `--prefix=${path}/`, commit], 'scratch');
    return this.#inWorkTree('trial', ['write-tree'], 'scratch');
  }

  /** Everything in a tree or a commit, at any depth. */
  async list(tree: string): Promise<{ path: string; type: EntryType; id: string }[]> {
    const rows = (await this.#git(['ls-tree', '-r', '-t', '-z', tree])).split('\0').filter(Boolean);
    return rows.map((row) => {
      const [head, path] = splitAt(row, '\t');
      const [mode = '', , id = ''] = head.split(' ');
      return { path, type: ENTRY_TYPES[mode] ?? 'file', id };
    });
  }

  /**
   * Writes a tree's files into the folder called `name`. Files that are already right are not touched, and neither is
   * anything that git did not put there, such as a mount.
   */
  async unpack(tree: string, name: 'trial' | 'tree'): Promise<void> {
    try {
      await this.#inWorkTree(name, ['read-tree', '--reset', '-u', tree]);
    } catch (error) {
      if (codeOf(error) === 'git' && !this.#signal.aborted) this.#discard();
      throw error;
    }
  }

  /** Protects the tree in force from git's garbage collection. */
  async keep(tree: string): Promise<void> {
    this.#removeStaleLocks();
    await this.#git(['update-ref', 'refs/alcove/in-force', tree]);
  }

  /** The branch that a ref names. Throws for a tag or a commit id. */
  async branchOf({ name }: RemoteRef): Promise<string> {
    const head = name === 'HEAD' && (await this.#git(['ls-remote', '--symref', '--', 'origin', name], LOOK_UP));
    const branch = head ? /^ref: (\S+)\tHEAD$/m.exec(head)?.[1] : name;
    if (branch?.startsWith('refs/heads/')) return branch;
    throw new AlcoveError('refused', `--push needs a branch, and "${name}" is none`, {
      remedy: 'Name one with --ref.',
    });
  }

  /** Stores a file's bytes as they are, and returns their id. */
  store(file: string): Promise<string> {
    return this.#git(['hash-object', '-w', '--no-filters', '--', file]);
  }

  has(id: string): Promise<boolean> {
    return this.#git(['cat-file', '-e', id]).then(
      () => true,
      () => false,
    );
  }

  /** Makes a commit that differs from its parent in one file, and returns its id. */
  async commitFile(parent: string, path: string, blob: string, message: string): Promise<string> {
    await this.#inWorkTree('trial', ['read-tree', parent], 'scratch');
    await this.#inWorkTree('trial', ['update-index', '--add', '--cacheinfo', '100644', blob, path], 'scratch');
    return this.commitTreeOf(await this.#inWorkTree('trial', ['write-tree'], 'scratch'), parent, message);
  }

  /** Makes a commit with the files of a tree or of another commit. Its author is the user, if git knows who that is. */
  async commitTreeOf(source: string, parent: string, message: string): Promise<string> {
    const hasIdentity = (await this.#git(['config', '--default', '', 'user.email'])) !== '';
    const identity = hasIdentity ? [] : ['-c', 'user.name=Alcove', '-c', `user.email=alcove@${hostname()}`];
    return this.#git([...identity, 'commit-tree', '-p', parent, '-m', message, `${source}^{tree}`]);
  }

  /** The refspec has no `+`, so the remote takes the commit only if it descends from what the branch has. */
  async push(commit: string, branch: string): Promise<void> {
    await this.#git([
      'push',
      '--quiet',
      '--no-follow-tags',
      '--recurse-submodules=no',
      '--',
      'origin',
      `${commit}:${branch}`,
    ]);
  }

  async #fetch(refspecs: string[], call?: Partial<GitCall>): Promise<void> {
    this.#removeStaleLocks();
    // Without --update-shallow, git silently ignores every ref of a remote that is itself a shallow clone.
    const flags = ['--quiet', '--no-tags', '--no-write-fetch-head', '--update-shallow', '--prune'];
    await this.#git(['fetch', ...flags, '--', 'origin', ...refspecs], call);
  }

  #inWorkTree(name: string, args: string[], indexName = name): Promise<string> {
    const workTree = join(this.#folder, name);
    const index = join(this.#folder, `${indexName}.index`);
    makePrivateFolder(workTree);
    fs.rmSync(`${index}.lock`, { force: true });
    return this.#git(['--work-tree', workTree, ...args], { env: { GIT_INDEX_FILE: index } });
  }

  /** Only one `watch` uses a clone, so any lock file in it was left by a crash. */
  #removeStaleLocks(): void {
    const refs = join(this.#gitDir, 'refs');
    const names = unlessMissing(() => fs.readdirSync(refs, { recursive: true, encoding: 'utf8' })) ?? [];
    const locks = names.filter((name) => name.endsWith('.lock')).map((name) => join(refs, name));
    for (const lock of [...locks, join(this.#gitDir, 'shallow.lock')]) fs.rmSync(lock, { force: true });
  }

  /** Deletes all that was fetched, which repairs a clone that a power cut has damaged. The files in force stay. */
  #discard(): void {
    for (const name of ['git', 'trial', 'trial.index', 'tree.index', 'scratch.index']) {
      fs.rmSync(join(this.#folder, name), { recursive: true, force: true });
    }
  }

  /** Does nothing if the clone is there. */
  async #create(format = 'sha1'): Promise<void> {
    if (fs.existsSync(join(this.#gitDir, 'objects'))) return;
    makePrivateFolder(this.#folder);
    await this.#git(['init', '--quiet', '--bare', '--template=', `--object-format=${format}`]);
  }

  async #git(args: string[], call?: Partial<GitCall>): Promise<string> {
    try {
      const usual = { gitDir: this.#gitDir, cwd: this.#folder, url: this.#url, signal: this.#signal };
      return await runGit(args, { ...usual, ...call });
    } catch (error) {
      if (SIGNS_OF_DAMAGE.test(causeOf(error))) this.#discard();
      throw error;
    }
  }
}

/** Splits at the first separator only. */
function splitAt(text: string, separator: string): [string, string] {
  const [before = '', ...after] = text.split(separator);
  return [before, after.join(separator)];
}
