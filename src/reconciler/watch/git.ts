import fs from 'node:fs';
import { join } from 'node:path';
import { unescape } from 'node:querystring';
import { AlcoveError, codeOf } from '../../base/error.ts';
import { makePrivateFolder } from '../../store/json-file.ts';
import { withoutCredentials } from './git-url.ts';

const TIMEOUT_MS = 5 * 60_000;
const ASK_TIMEOUT_MS = 30_000;
const DAMAGE =
  /corrupt|bad object|bad config|unable to read|object file .* is empty|not a git repository: |reference broken/;

/** A bare clone that is only ever fetched into, and plain folders into which its commits are unpacked. */
export class Clone {
  readonly #folder: string;
  readonly #url: string;
  readonly #signal: AbortSignal;

  constructor(folder: string, url: string, signal: AbortSignal) {
    this.#folder = folder;
    this.#url = url;
    this.#signal = signal;
  }

  /** What a branch or tag names now. It writes nothing. */
  async ask(ref: string): Promise<{ name: string; id: string }> {
    if (/^[0-9a-f]{40}([0-9a-f]{24})?$/.test(ref)) return { name: ref, id: ref };
    await this.#prepare();
    const lines = (await this.#git(['ls-remote', '--', 'origin', ref], {}, ASK_TIMEOUT_MS))
      .split('\n')
      .map((line) => line.split('\t'));
    for (const name of [ref, `refs/heads/${ref}`, `refs/tags/${ref}`]) {
      const id = lines.find((line) => line[1] === name)?.[0];
      if (id) return { name, id };
    }
    throw new AlcoveError(
      'not-found',
      `${withoutCredentials(this.#url)} has no ${ref === 'HEAD' ? 'default branch' : `branch or tag "${ref}"`}`,
      {
        remedy: 'Push it, or name another with --ref.',
      },
    );
  }

  /** Fetches a ref, whatever became of its history, and returns the commit. */
  async fetch(name: string): Promise<string> {
    await this.#prepare();
    fs.rmSync(join(this.#folder, 'git', 'refs', 'alcove', 'fetched.lock'), { force: true });
    await this.#git([
      'fetch',
      '--quiet',
      '--no-tags',
      '--no-write-fetch-head',
      '--',
      'origin',
      `+${name}:refs/alcove/fetched`,
    ]);
    return this.#git(['rev-parse', '--verify', 'refs/alcove/fetched^{commit}']);
  }

  /** Makes the folder called `name` hold a commit's files. Those that are the same are not touched, nor is what no commit put there, such as a mount. */
  async unpack(commit: string, name: string): Promise<string> {
    const tree = join(this.#folder, name);
    makePrivateFolder(tree);
    // Only one `watch` has a clone, so a lock is one that a crash left.
    fs.rmSync(`${tree}.index.lock`, { force: true });
    try {
      await this.#git(['--work-tree', tree, 'read-tree', '--reset', '-u', commit], { GIT_INDEX_FILE: `${tree}.index` });
    } catch (error) {
      if (codeOf(error) === 'git' && !this.#signal.aborted) this.#discard();
      throw error;
    }
    return tree;
  }

  /** Forgets what was fetched, which mends a clone that a power cut has damaged. */
  #discard(): void {
    for (const name of ['git', 'trial', 'trial.index', 'tree.index'])
      fs.rmSync(join(this.#folder, name), { recursive: true, force: true });
  }

  async #prepare(): Promise<void> {
    if (fs.existsSync(join(this.#folder, 'git', 'objects'))) return;
    makePrivateFolder(this.#folder);
    await this.#git(['init', '--quiet', '--bare', '--template=']);
  }

  async #git(args: string[], extra: NodeJS.ProcessEnv = {}, timeout = TIMEOUT_MS): Promise<string> {
    const { execa } = await import('execa');
    // The URL goes by the environment, so that it is never written into the clone or taken for an option.
    const settings = Object.entries({
      'remote.origin.url': this.#url,
      'core.autocrlf': 'false',
      'gc.autoDetach': 'false',
      'credential.interactive': 'false',
    });
    const first = Number(process.env.GIT_CONFIG_COUNT ?? 0);
    const env: NodeJS.ProcessEnv = {
      GIT_DIR: join(this.#folder, 'git'),
      GIT_WORK_TREE: undefined,
      // Its messages are read for signs of damage.
      LC_ALL: 'C',
      GIT_TERMINAL_PROMPT: '0',
      GIT_ASKPASS: '',
      SSH_ASKPASS_REQUIRE: 'never',
      GIT_CONFIG_COUNT: String(first + settings.length),
      ...extra,
    };
    settings.forEach(([key, value], at) =>
      Object.assign(env, { [`GIT_CONFIG_KEY_${first + at}`]: key, [`GIT_CONFIG_VALUE_${first + at}`]: value }),
    );
    // Detached, it has no terminal on which ssh could prompt, and its helpers can be ended with it.
    const git = execa('git', args, { env, cwd: this.#folder, stdin: 'ignore', detached: true, reject: false });
    let isLate = false;
    const end = (): void => {
      isLate = true;
      if (git.pid !== undefined && (git.exitCode ?? git.signalCode) === null) process.kill(-git.pid, 'SIGKILL');
    };
    const timer = setTimeout(end, timeout);
    this.#signal.addEventListener('abort', end);
    if (this.#signal.aborted) end();
    const result = await git;
    clearTimeout(timer);
    this.#signal.removeEventListener('abort', end);
    if (!result.failed) return result.stdout;
    if (result.code === 'ENOENT')
      throw new AlcoveError('not-found', 'git is not installed', { remedy: 'Install git.' });
    // Without curl's timing, the same failure reads the same, and so is logged once.
    const lines = this.#redact(result.stderr)
      .replace(/fatal: | after \d+ (ms|milliseconds)/g, '')
      .match(/[^\r\n]+/g) ?? ['git failed'];
    if (DAMAGE.test(result.stderr)) this.#discard();
    const cause = isLate ? 'no answer' : lines.slice(0, 2).join('; ').replace('.;', ';');
    throw new AlcoveError('git', `${withoutCredentials(this.#url)}: ${cause}`);
  }

  #redact(text: string): string {
    const userInfo =
      /^https?:\/\/(.*)@/.exec(this.#url)?.[1] ?? /^\w[\w+.-]*:\/\/[^/:]*:([^/]*)@/.exec(this.#url)?.[1] ?? '';
    const query = /^https?:[^?]*\?(.*)/.exec(this.#url)?.[1] ?? '';
    const secrets = [query, ...userInfo.split(':')]
      .flatMap((secret) => [secret, unescape(secret)])
      .filter((secret) => secret.length > 2);
    const plain = text.replaceAll(this.#url, withoutCredentials(this.#url)).replace(/:\/\/[^/\s]*@/g, '://');
    return secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), plain);
  }
}
