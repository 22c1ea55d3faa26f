import fs from 'node:fs';
import { basename, isAbsolute, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { writeAtomic } from '../../base/atomic-write.ts';
import { fsPath } from '../../base/bytes.ts';
import { digest } from '../../base/digest.ts';
import { AlcoveError, causeOf } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { runtimeFolder } from '../../base/runtime-folder.ts';
import { gather } from '../../fs/views/playlist/gather.ts';
import { makeResource } from '../../manifests/validate.ts';
import { parseArguments } from '../arguments.ts';
import type { Context } from '../command.ts';
import { mountAs } from './mounting.ts';
import { HELP, type Tool, toolHelp, versionLine } from './tool.ts';

const OPTIONS = {
  target: { short: 't', value: 'DIR', help: 'the mount point; every argument is then a list' },
  file: { short: 'f', value: 'FILE', multiple: true, help: 'add a file' },
  symlink: { short: 's', value: 'PATH', multiple: true, help: 'add a link to PATH' },
  symlinks: { short: 'S', help: 'show every entry as a link' },
  'no-relative-files': { help: 'leave out relative paths given with --file' },
  'no-relative-paths': { help: 'leave out relative paths in lists' },
  'no-relative': { short: 'N', help: 'both; without "no-", each is taken back' },
  'read-only': { short: 'r', help: 'let nothing be written' },
  noexec: { help: 'let no program be run' },
  noatime: { help: 'do not update access times' },
  nonempty: { help: 'mount even if that hides files' },
  debug: { short: 'd', help: 'stay until the mount is taken away' },
  verbose: { short: 'v', help: 'name each entry' },
  quiet: { short: 'q', help: 'give no warnings' },
  version: { short: 'V', help: 'show the version' },
  ...HELP,
  'help-all': { help: '' },
  'help-fuse': { help: '' },
  fsname: { value: 'NAME', help: '' },
  relative: { help: '' },
  'relative-files': { help: '' },
  'relative-paths': { help: '' },
  'relative-lists': { help: '' },
  'no-relative-lists': { help: '' },
  'no-relative-all': { short: 'n', help: '' },
} as const;

type Flag = { name: string; value?: string };

export default { run: runPlaylistFs } satisfies Tool;

export async function runPlaylistFs(argv: string[], context: Context, { makeFolder = false } = {}): Promise<void> {
  const { terminal } = context;
  const { args, options } = parseArguments(argv, OPTIONS);
  if (options.help || options['help-all'] || options['help-fuse'])
    return terminal.write(toolHelp(['playlistfs [OPTIONS] [LIST…] MOUNT_DIR'], OPTIONS));
  if (options.version) terminal.line(versionLine('playlistfs 0.5.2'));
  if (options.version && args.length + options.file.length + options.symlink.length === 0) return;
  const path = options.target ?? args.pop();
  if (path === undefined) throw new AlcoveError('usage', 'no mount point is given');
  const warn = (text: string): void => (options.quiet ? undefined : terminal.warn(text));
  const flags = flagsInOrder(argv);
  const spec = {
    lists: args.flatMap((list, at) =>
      usableList(resolve(list), () => keptCopy(context.paths, [resolve(path), at]), warn),
    ),
    ...singles(flags, resolve(path)),
    relativeLines: allowsRelative(flags, 'paths|lists'),
    present: options.symlinks ? 'symlinks' : 'files',
    followLinks: false,
    duplicates: 'last',
    readOnly: options['read-only'],
  };
  if (spec.lists.length + spec.files.length + spec.symlinks.length === 0) warn('there is nothing to mount');
  if (options.verbose) await nameEntries(spec, resolve(path), context);
  const mount = { noexec: options.noexec, noatime: options.noatime, nonEmpty: options.nonempty };
  return mountAs(
    { kind: 'Playlist', spec, path, mount, foreground: options.debug, quiet: options.quiet, makeFolder },
    context,
  );
}

function flagsInOrder(argv: string[]): Flag[] {
  const shapes = Object.entries(OPTIONS).map(([name, option]) => [
    name,
    { type: 'value' in option ? 'string' : 'boolean', ...('short' in option && { short: option.short }) },
  ]);
  const options = Object.fromEntries(shapes) as Record<string, { type: 'string' | 'boolean' }>;
  return parseArgs({ args: argv, options, strict: false, tokens: true }).tokens.filter(
    (token) => token.kind === 'option',
  );
}

/** The last flag that speaks of them decides, for the whole command. */
function allowsRelative(flags: Flag[], what: string): boolean {
  return !flags
    .findLast(({ name }) => new RegExp(`^(no-)?relative(-(all|${what}))?$`).test(name))
    ?.name.startsWith('no-');
}

/** A Playlist puts its links after its files, so a link that a later file would displace is left out. */
function singles(flags: Flag[], mountPoint: string): { files: string[]; symlinks: string[] } {
  const files: string[] = [];
  let symlinks: string[] = [];
  for (const { name, value = '' } of flags) {
    // A relative link leads from the folder that it is in.
    if (name === 'symlink') symlinks.push(resolve(mountPoint, value));
    if (name !== 'file' || !(isAbsolute(value) || allowsRelative(flags, 'files'))) continue;
    files.push(resolve(value));
    if (fs.existsSync(fsPath(value))) symlinks = symlinks.filter((link) => basename(link) !== basename(value));
  }
  return { files, symlinks };
}

/** The worker can't read this process's pipes, so a list that comes through one is copied for it. */
function usableList(list: string, copyName: () => string, warn: (text: string) => void): string[] {
  try {
    fs.accessSync(fsPath(list), fs.constants.R_OK);
    const stats = fs.statSync(fsPath(list));
    if (stats.isFile() && !/^\/(dev\/(stdin$|fd\/)|proc\/self\/)/.test(list)) return [list];
    if (!stats.isFile() && !stats.isFIFO()) throw new AlcoveError('bad-input', 'not a file');
    writeAtomic(copyName(), fs.readFileSync(fsPath(list)));
    return [copyName()];
  } catch (error) {
    warn(`${list}: ${causeOf(error)}`);
    return [];
  }
}

function keptCopy(paths: Paths, key: unknown): string {
  return join(runtimeFolder(paths), `${digest(key)}.playlist`);
}

async function nameEntries(typed: object, path: string, { paths, terminal }: Context): Promise<void> {
  const { spec } = makeResource('Playlist', 'entries', { ...typed, mount: path }, { home: paths.home });
  for (const item of (await gather(spec, paths, path)).items)
    terminal.note(`  ${item.name} : ${item.folder ? join(item.folder.real, item.name) : item.target}`);
}
