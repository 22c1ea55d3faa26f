import { AlcoveError } from '../../base/error.ts';
import { resolvePath } from '../../base/paths.ts';
import { didYouMean } from '../../base/suggest.ts';
import { defineCommand } from '../command.ts';
import { importCatalogFs } from '../import/catalogfs.ts';
import { importCatcli } from '../import/catcli.ts';
import { Destination, type Importer } from '../import/destination.ts';
import { importLolcate } from '../import/lolcate.ts';
import { importPeek } from '../import/peek.ts';
import { FILE } from '../reconciling/manifest-option.ts';
import { printProblems } from '../reconciling/print-report.ts';

const IMPORTERS = new Map<string, Importer>([
  ['lolcate', importLolcate],
  ['catcli', importCatcli],
  ['gocatcli', importCatcli],
  ['catalogfs', importCatalogFs],
  ['peek', importPeek],
]);

export default defineCommand({
  summary: "Turn another tool's set-up and data into manifests and data",
  usage: 'lolcate|catcli|catalogfs|peek [PATH]',
  arity: [1, 2],
  description: [
    'The original is left untouched, and a second run adds only what is new. PATH is:',
    '',
    '  lolcate    its configuration folder (default: ~/.config/lolcate)',
    '  catcli     a catalog of catcli or gocatcli (default: where their variables say, else in this folder or in ~)',
    '  catalogfs  an index folder (default: this folder)',
    '  peek       data.mdb or its folder (default: /media/fat/peek/data)',
  ].join('\n'),
  examples: [
    'alcove import lolcate',
    'alcove import catcli ~/disks.catalog',
    'alcove import catalogfs ~/indexes/cd-music',
  ],
  options: { ...FILE, force: { help: "catalogfs: go on past files that can't be read, keeping their names" } },
  completes: [...IMPORTERS.keys()],
  async run([tool = '', given], { file, force }, context) {
    const importer = IMPORTERS.get(tool.toLowerCase());
    if (!importer) {
      const remedy = /^playlist/i.test(tool)
        ? 'Its lists need no import: `alcove add playlist NAME LIST`.'
        : didYouMean(tool, IMPORTERS.keys());
      throw new AlcoveError('usage', `there is no import from "${tool}"`, { remedy });
    }
    const destination = new Destination(context, file);
    if (destination.problems.length > 0) return printProblems(context.terminal, destination.problems, false);
    const path = given === undefined ? undefined : resolvePath(given, '.', context.paths.home);
    await importer({ path, force, destination }, context);
    return destination.finish();
  },
});
