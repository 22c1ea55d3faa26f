import { type ListerRefusal, type ListerRequest, writeCatalogFsIndex } from '../../app/mounts/catalogfs-lister.ts';
import { AlcoveError } from '../../base/error.ts';
import { parseArguments } from '../arguments.ts';
import type { OptionValues } from '../command.ts';
import { HELP, type Tool, toolHelp } from './tool.ts';

const OPTIONS = {
  sha256: { short: 's', help: 'record SHA-256 hashes' },
  continue: { short: 'c', help: 'pass over what the index has already, in silence' },
  'data-only': { short: 'd', help: 'record only sizes and hashes' },
  'data-and-time-only': { short: 't', help: 'record only sizes, modification times and hashes' },
  'source-is-cfsfiles': { short: 'x', help: 'the source is an index; write it again in format 3' },
  ...HELP,
} as const;

const EXIT_CODES: Record<ListerRefusal['reason'], number> = {
  'no-source': 255,
  'source-not-folder': 254,
  'bad-output': 253,
  'output-is-source': 252,
  'nothing-to-hash': 251,
};

export default {
  usageExit: 2,
  async run(argv, context) {
    const { terminal } = context;
    const { args, options } = parseArguments(argv, OPTIONS);
    if (options.help) return terminal.write(toolHelp(['catalogfs_lister [OPTIONS] SOURCE_DIR OUTPUT_DIR'], OPTIONS));
    const [source, output] = args;
    if (!source || !output || args.length > 2)
      throw new AlcoveError('usage', 'give a source folder and an output folder');
    const printError = (text: string): void =>
      terminal.line(`[${terminal.paint('red', 'ERROR')}]: ${terminal.show(text)}`);
    const fromIndex = options['source-is-cfsfiles'];
    const request = { source, output, sha256: options.sha256, keys: recordedKeys(options), fromIndex };
    const result = writeCatalogFsIndex(request, context);
    if ('refusal' in result) {
      printError(result.refusal.message);
      return EXIT_CODES[result.refusal.reason];
    }
    for await (const [path, outcome] of result.outcomes) {
      if (outcome.is === 'written') terminal.line(`[${terminal.paint('green', ' OK  ')}]: ${terminal.show(path)}`);
      else if (outcome.is === 'failed') printError(`${path}: ${outcome.cause}`);
      else if (outcome.is === 'special') printError(`${path}: left out, since it is not a file, a folder or a link`);
      else if (!options.continue) printError(`${path}: the index has it already`);
    }
    return 0;
  },
} satisfies Tool;

function recordedKeys(options: OptionValues<typeof OPTIONS>): ListerRequest['keys'] {
  if (options['data-only']) return 'data';
  return options['data-and-time-only'] ? 'data and time' : 'all';
}
