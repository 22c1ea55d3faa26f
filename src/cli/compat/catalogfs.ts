import { resolve } from 'node:path';
import { isFolder } from '../../app/mounts/tool-mount.ts';
import { AlcoveError } from '../../base/error.ts';
import { parseArguments } from '../arguments.ts';
import { LIBFUSE_OPTIONS, libfuseSettings } from './libfuse-options.ts';
import { mountAs } from './mounting.ts';
import { type Tool, toolHelp, versionLine } from './tool.ts';

const BAD_PATH_EXIT = 255;

const OPTIONS = {
  source: { value: 'DIR', help: 'the index (default: the mount point itself)' },
  ignore_saved_chmod: { short: 'm', help: "show the index files' own modes" },
  ignore_saved_times: { short: 't', help: "show the index files' own times" },
  use_saved_uid: { short: 'u', help: 'show the recorded owners' },
  use_saved_gid: { short: 'g', help: 'show the recorded groups' },
  logfile: { value: 'FILE', help: '' },
  log_only_errors: { short: 'e', help: '' },
  ...LIBFUSE_OPTIONS,
} as const;

export default {
  async run(argv, context) {
    const { terminal } = context;
    const { args, options } = parseArguments(argv, OPTIONS);
    if (options.help) return terminal.write(toolHelp(['catalogfs [OPTIONS] MOUNTPOINT'], OPTIONS));
    if (options.version) return terminal.line(versionLine('CatalogFS 3.0'));
    if (args.length > 1) throw new AlcoveError('usage', `unexpected argument "${args[1]}"`);
    const { readOnly, ...settings } = libfuseSettings(options);
    const [path] = args;
    const index = options.source ?? path;
    const notFolder = [path, index].find((each) => each && !isFolder(each));
    if (!path || !index || notFolder) {
      terminal.error({
        code: 'not-found',
        message: notFolder ? `${notFolder} is not a folder` : 'the mount point or the source is missing',
      });
      return BAD_PATH_EXIT;
    }
    if (options.logfile !== undefined) terminal.warn('--logfile is not written; `alcove logs` shows what a mount said');
    terminal.line(terminal.show(`Source: ${resolve(index)}`));
    terminal.line(terminal.show(`Mount point: ${resolve(path)}`));
    const spec = {
      index: resolve(index),
      readOnly,
      savedModes: !options.ignore_saved_chmod,
      savedTimes: !options.ignore_saved_times,
      savedUid: options.use_saved_uid,
      savedGid: options.use_saved_gid,
    };
    return mountAs({ kind: 'CatalogFS', spec, path, ...settings }, context);
  },
} satisfies Tool;
