import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { AlcoveError } from '../../base/error.ts';
import { nodeExecutable, programPath } from '../../base/installation.ts';
import { manifestPath } from '../../manifests/folder.ts';
import { absoluteUrl, hasCredentials } from '../../reconciler/watch/git-url.ts';
import type { OperationContext } from '../operation.ts';
import { chooseFeed, type FeedChoice } from '../watch/choose-feed.ts';
import { installFile, say, template } from './installed-file.ts';

const UNIT = 'alcove.service';
/** The variables that the unit gets from the present environment. */
const PASSED_ON = ['ALCOVE_HOST', 'ALCOVE_RUNTIME', 'ALCOVE_MISTER_ROOT', 'ALCOVE_STALL_TIMEOUT'];

/** A user unit, or for root a system unit. With DESTDIR set the files go below that folder, and systemd is not told. */
export async function setupSystemd(remove: boolean, feed: FeedChoice, context: OperationContext): Promise<void> {
  const { paths } = context;
  const { env } = process;
  const isRoot = process.getuid?.() === 0;
  const folder = join(env.DESTDIR ?? '/', isRoot ? '/etc/systemd/system' : join(paths.configHome, 'systemd', 'user'));
  const target = isRoot ? 'multi-user.target' : 'default.target';
  const link = join(folder, `${target}.wants`, UNIT);
  const scope = isRoot ? [] : ['--user'];
  const hasSystemd = !env.DESTDIR && fs.existsSync('/run/systemd/system');
  const systemctl = async (...args: string[]): Promise<boolean> =>
    hasSystemd && !(await execa('systemctl', [...scope, ...args], { reject: false })).failed;

  if (remove) {
    if (installFile(context, join(folder, UNIT), undefined)) await systemctl('stop', UNIT);
    fs.rmSync(link, { force: true });
    await systemctl('daemon-reload');
    return say(context, 'Mounts stay up; `alcove down` takes them away.');
  }
  const variables = {
    HOME: paths.home,
    ALCOVE_HOME: paths.data,
    ...Object.fromEntries(PASSED_ON.map((name) => [name, env[name]])),
  };
  const assignments = Object.entries(variables).filter(([, value]) => value);
  const command = [nodeExecutable(), programPath('bin/alcove'), 'watch', ...(await watchArguments(feed, context))];
  const text = template(`systemd/${UNIT}`, {
    ENVIRONMENT: assignments.map(([name, value]) => `Environment=${unitWord(`${name}=${value}`)}`).join('\n'),
    // systemd reads `$$` as one dollar sign.
    COMMAND: command.map((word) => unitWord(word).replaceAll('$', () => '$$')).join(' '),
    TARGET: target,
  });
  const isNew = installFile(context, join(folder, UNIT), text);
  fs.mkdirSync(dirname(link), { recursive: true });
  if (!fs.lstatSync(link, { throwIfNoEntry: false })) fs.symlinkSync(join('..', UNIT), link);
  const isRunning = (await systemctl('daemon-reload')) && (await systemctl(isNew ? 'restart' : 'start', UNIT));
  const start = ['systemctl', ...scope, 'start', 'alcove'].join(' ');
  say(
    context,
    isRunning
      ? `It is running; \`${['journalctl', ...scope].join(' ')} -u alcove\` has its log.`
      : `It is enabled, but was not started: run \`${start}\`.`,
  );
  if (!isRoot) say(context, 'To have it run from boot rather than from login: `loginctl enable-linger`.');
}

async function watchArguments(feed: FeedChoice, context: OperationContext): Promise<string[]> {
  // Wrong flags are refused now, and not at every boot.
  await chooseFeed(feed, context);
  const { file, git, ref, path, interval } = feed;
  if (git === undefined) {
    const manifests = manifestPath(context.paths, file, context.cwd);
    if (!fs.existsSync(manifests)) {
      context.emit({ type: 'warning', text: `there are no manifests at ${manifests} yet; -f names another folder` });
    }
    return ['--file', manifests];
  }
  if (hasCredentials(git)) {
    // Every user can read a unit's command line through systemctl.
    throw new AlcoveError('refused', 'a credential in the URL would be readable in the unit', {
      remedy: 'Use an SSH key, or a git credential helper.',
    });
  }
  const flags = Object.entries({ git: absoluteUrl(git, context.cwd), ref, path, interval });
  const words = flags.flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}`, value]));
  return feed.push ? [...words, '--push'] : words;
}

/** One word of a unit file, in which nothing is a specifier or ends the line. */
function unitWord(text: string): string {
  const escaped = text
    .replace(/["\\]/g, '\\$&')
    .replace(/[\x00-\x1f\x7f]/g, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
  return (/^[\w%+,./:=@-]+$/.test(text) ? escaped : `"${escaped}"`).replaceAll('%', '%%');
}
