import { dirname, resolve } from 'node:path';
import { AlcoveError } from '../../base/error.ts';
import { parseArguments } from '../arguments.ts';
import { LIBFUSE_OPTIONS, libfuseSettings } from './libfuse-options.ts';
import { mountAs } from './mounting.ts';
import { type Tool, toolHelp, versionLine } from './tool.ts';

export default {
  run(argv, context) {
    const { args, options } = parseArguments(argv, LIBFUSE_OPTIONS);
    if (options.help) return context.terminal.write(toolHelp(['peekfs [OPTIONS] MOUNTPOINT'], LIBFUSE_OPTIONS));
    if (options.version) return context.terminal.line(versionLine('peekfs 0.1.0'));
    const [path] = args;
    if (!path || args.length > 1) throw new AlcoveError('usage', 'give one mount point, a folder beside the games');
    const { mount, foreground, nonEmptyFlag } = libfuseSettings(options);
    // The collection is the name of the games' folder.
    const spec = { source: dirname(resolve(path)), recursive: false, refine: false };
    return mountAs({ kind: 'FacetView', spec, path, mount, foreground, nonEmptyFlag }, context);
  },
} satisfies Tool;
