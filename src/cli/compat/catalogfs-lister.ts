import fs from 'node:fs';
import { sweepTemporaries } from '../../base/atomic-write.ts';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError, causeOf } from '../../base/error.ts';
import { realPath } from '../../base/real-path.ts';
import { setFileTimes } from '../../fs/set-times.ts';
import { listInto } from '../../indexers/catalogfs-lister.ts';
import { parseArguments } from '../arguments.ts';
import { isFolder } from './mounting.ts';
import { HELP, type Tool, toolHelp } from './tool.ts';

const OPTIONS = {
  sha256: { short: 's', help: 'record SHA-256 hashes' },
  continue: { short: 'c', help: 'pass over what the index has already, in silence' },
  'data-only': { short: 'd', help: 'record only sizes and hashes' },
  'data-and-time-only': { short: 't', help: 'record only sizes, modification times and hashes' },
  'source-is-cfsfiles': { short: 'x', help: 'the source is an index; write it again in format 3' },
  ...HELP,
} as const;

export default {
  usageExit: 2,
  async run(argv, { terminal }) {
    const { args, options } = parseArguments(argv, OPTIONS);
    if (options.help) return terminal.write(toolHelp(['catalogfs_lister [OPTIONS] SOURCE_DIR OUTPUT_DIR'], OPTIONS));
    const [source, output] = args;
    if (!source || !output || args.length > 2)
      throw new AlcoveError('usage', 'give a source folder and an output folder');
    const fail = (text: string, code = 0): number => (
      terminal.line(`[${terminal.paint('red', 'ERROR')}]: ${terminal.show(text)}`),
      code
    );
    const fromIndex = options['source-is-cfsfiles'];
    if (!fs.existsSync(fsPath(source))) return fail(`${source}: no such folder`, 255);
    if (!isFolder(source)) return fail(`${source}: not a folder`, 254);
    if (options.sha256 && fromIndex) return fail('an index has no contents to hash, so -s does not go with -x', 251);
    try {
      fs.mkdirSync(fsPath(output), { recursive: true });
    } catch (error) {
      return fail(`${output}: ${causeOf(error)}`, 253);
    }
    if (realPath(source) === realPath(output)) return fail(`${output} is the source itself`, 252);
    sweepTemporaries(output);
    const keys = options['data-only'] ? 'data' : options['data-and-time-only'] ? 'data and time' : 'all';
    const listing = {
      source: realPath(source),
      output: realPath(output),
      sha256: options.sha256,
      keys,
      fromIndex,
    } as const;
    for await (const [path, outcome] of listInto(listing, setFileTimes)) {
      if (outcome.is === 'written') terminal.line(`[${terminal.paint('green', ' OK  ')}]: ${terminal.show(path)}`);
      else if (outcome.is === 'failed') fail(`${path}: ${outcome.cause}`);
      else if (outcome.is === 'special') fail(`${path}: left out, since it is not a file, a folder or a link`);
      else if (!options.continue) fail(`${path}: the index has it already`);
    }
    return 0;
  },
} satisfies Tool;
