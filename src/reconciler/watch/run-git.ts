// Runs git so that it never prompts and can always be ended, and turns what it says into an error.
import { fromBytes } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { redact, withoutCredentials } from './git-url.ts';

const DEFAULT_TIMEOUT_MS = 5 * 60_000;
/** A server can send any amount of text. */
const MOST_LINES = 20;

const SETTINGS = {
  'core.autocrlf': 'false',
  'core.sparseCheckout': 'false',
  'submodule.recurse': 'false',
  'fetch.recurseSubmodules': 'false',
  'gc.autoDetach': 'false',
  'credential.interactive': 'false',
};

/** What git adds to every failure to connect, and the frame around a warning of ssh's. */
const FILLER = /^(Please make sure you have the correct access rights|and the repository exists\.|remote:|@+)$/;

export interface GitCall {
  /** The bare repository. */
  gitDir: string;
  cwd: string;
  /** The URL of the remote called `origin`. */
  url: string;
  signal: AbortSignal;
  env?: NodeJS.ProcessEnv;
  timeoutMs?: number;
}

/** Returns git's output. A failure is thrown with the code `git`, and names no credential. */
export async function runGit(args: string[], call: GitCall): Promise<string> {
  const { execa } = await import('execa');
  const { cwd, url, signal, timeoutMs = DEFAULT_TIMEOUT_MS } = call;
  // Once detached, git has no terminal on which ssh could prompt, and its helpers can be ended together with it.
  const git = execa('git', args, {
    env: environmentFor(call),
    cwd,
    stdin: 'ignore',
    encoding: 'buffer',
    detached: true,
    reject: false,
  });
  let wasKilled = false;
  const kill = (): void => {
    wasKilled = true;
    const isRunning = git.exitCode === null && git.signalCode === null;
    if (git.pid !== undefined && isRunning) process.kill(-git.pid, 'SIGKILL');
  };
  const timer = setTimeout(kill, timeoutMs);
  signal.addEventListener('abort', kill);
  if (signal.aborted) kill();
  const result = await git;
  clearTimeout(timer);
  signal.removeEventListener('abort', kill);

  if (!result.failed) return fromBytes(Buffer.from(result.stdout));
  if (result.code === 'ENOENT') throw new AlcoveError('not-found', 'git is not installed', { remedy: 'Install git.' });
  if (wasKilled) throw new AlcoveError('git', `${withoutCredentials(url)}: no answer`);
  throw gitError(fromBytes(Buffer.from(result.stderr)), url);
}

function environmentFor({ gitDir, url, env: extra }: GitCall): NodeJS.ProcessEnv {
  const env: NodeJS.ProcessEnv = {
    GIT_DIR: gitDir,
    GIT_WORK_TREE: undefined,
    // Git's messages are matched against English patterns.
    LC_ALL: 'C',
    GIT_TERMINAL_PROMPT: '0',
    GIT_ASKPASS: '',
    SSH_ASKPASS_REQUIRE: 'never',
    ...extra,
  };
  // The URL is passed in the environment, so that it is never written into the clone or mistaken for an option.
  let count = Number(process.env.GIT_CONFIG_COUNT ?? 0);
  for (const [key, value] of Object.entries({ ...SETTINGS, 'remote.origin.url': url })) {
    env[`GIT_CONFIG_KEY_${count}`] = key;
    env[`GIT_CONFIG_VALUE_${count}`] = value;
    count++;
  }
  return { ...env, GIT_CONFIG_COUNT: String(count) };
}

/** All that git said is kept, since its own remedy, or ssh's, often comes several lines down. */
function gitError(stderr: string, url: string): AlcoveError {
  const lines = redact(stderr, url)
    // Without curl's timing, a failure reads the same each time, and so is logged once.
    .replace(/fatal: | after \d+ (ms|milliseconds)/g, '')
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line !== '' && !FILLER.test(line))
    .slice(0, MOST_LINES);
  const trustCommand = lines.find((line) => /^git config .*safe\.directory /.test(line));
  const causes = trustCommand ? lines.slice(0, 1) : lines;
  const cause = causes.map((line, at) => (at < causes.length - 1 ? line.replace(/\.$/, '') : line)).join('; ');
  return new AlcoveError('git', `${withoutCredentials(url)}: ${cause || 'git failed'}`, {
    remedy: trustCommand && `If you trust its owner, run \`${trustCommand}\`.`,
  });
}
