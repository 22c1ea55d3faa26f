import { isAbsolute, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { playlistFsSpec, type SingleEntry } from '../../app/mounts/playlistfs.ts';
import { AlcoveError } from '../../base/error.ts';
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
  fsname: { value: 'NAME', help: "the mount's name in the mount table; default: the first list's name" },
  nonempty: { help: 'mount even if that hides files' },
  debug: { short: 'd', help: 'stay until the mount is taken away' },
  verbose: { short: 'v', help: 'name each entry' },
  quiet: { short: 'q', help: 'give no warnings' },
  version: { short: 'V', help: 'show the version' },
  ...HELP,
  'help-all': { help: '' },
  'help-fuse': { help: '' },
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
  const flags = flagsInOrder(argv);
  const { quiet, verbose, debug: foreground } = options;
  const request = {
    mountPoint: resolve(context.cwd, path),
    fsname: options.fsname,
    lists: args,
    entries: singleEntries(flags),
    relativeLines: allowsRelative(flags, ['paths', 'lists']),
    asSymlinks: options.symlinks,
    readOnly: options['read-only'],
    quiet,
    verbose,
  };
  const spec = await playlistFsSpec(request, context);
  const mount = { noexec: options.noexec, noatime: options.noatime, nonEmpty: options.nonempty };
  return mountAs(
    { kind: 'Playlist', spec, path, mount, foreground, quiet, makeFolder, nonEmptyFlag: '--nonempty' },
    context,
  );
}

/** The flags as they were typed. `parseArguments` does not keep their order, which matters to playlistfs. */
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

/** Whether relative paths of these sorts are allowed. The last flag that covers them decides, for the whole command. */
function allowsRelative(flags: Flag[], sorts: string[]): boolean {
  const covering = ['relative', 'relative-all', ...sorts.map((sort) => `relative-${sort}`)];
  const last = flags.findLast(({ name }) => covering.includes(name.replace(/^no-/, '')));
  return !last?.name.startsWith('no-');
}

function singleEntries(flags: Flag[]): SingleEntry[] {
  const allowsRelativeFiles = allowsRelative(flags, ['files']);
  return flags.flatMap(({ name, value: path = '' }): SingleEntry[] => {
    if (name === 'symlink') return [{ type: 'symlink', path }];
    if (name === 'file' && (allowsRelativeFiles || isAbsolute(path))) return [{ type: 'file', path }];
    return [];
  });
}
