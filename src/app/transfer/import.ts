import { AlcoveError } from '../../base/error.ts';
import { refuseToLockOut } from '../../base/ownership.ts';
import { resolvePath } from '../../base/paths.ts';
import { didYouMean } from '../../base/suggest.ts';
import { FLAG, inputSchema, TEXT, TEXT_LIST } from '../input.ts';
import { defineOperation, type Listing } from '../operation.ts';
import { publishedReport, rejectedReport } from '../reconcile/report.ts';
import { importCatalogFs } from './import/catalogfs.ts';
import { importCatcli } from './import/catcli.ts';
import { Destination } from './import/destination.ts';
import type { Importer, ImportStep } from './import/importer.ts';
import { importItunes } from './import/itunes.ts';
import { importLolcate } from './import/lolcate.ts';
import { importPeek } from './import/peek.ts';

const IMPORTERS = new Map<string, Importer>([
  ['lolcate', importLolcate],
  ['catcli', importCatcli],
  ['gocatcli', importCatcli],
  ['catalogfs', importCatalogFs],
  ['peek', importPeek],
  ['itunes', importItunes],
]);

export const IMPORTABLE_TOOLS = [...IMPORTERS.keys()];

/**
 * Turns another tool's set-up and data into manifests and data. The work is done as the steps are read, so a caller
 * learns what was stored even if a later step fails. (`import` is a reserved word.)
 */
export const importOperation = defineOperation({
  name: 'import',
  access: 'write',
  input: inputSchema([1, 2], { file: TEXT, force: FLAG, music: TEXT, rewrite: TEXT_LIST, output: TEXT, dryRun: FLAG }),
  run(
    { args: [tool = '', typedPath], file, force = false, music, rewrite = [], output, dryRun = false },
    context,
  ): Listing<ImportStep> {
    const { paths, cwd } = context;
    const importer = importerFor(tool);
    if (importer !== importItunes && (dryRun || rewrite.length > 0 || (music ?? output) !== undefined)) {
      throw new AlcoveError('usage', '--music, --rewrite, --output and --dry-run are only for `import itunes`');
    }
    const path = typedPath === undefined ? undefined : resolvePath(typedPath, cwd, paths.home);
    refuseToLockOut(paths.data);

    async function* steps(): AsyncGenerator<ImportStep[]> {
      const destination = new Destination(context, file);
      if (destination.problems.length > 0) {
        yield [{ type: 'rejected', report: rejectedReport(destination.problems) }];
        return;
      }
      const request = { path, force, destination, music, rewrite, output, dryRun };
      for await (const item of importer(request, context)) yield [{ type: 'item', ...item }];
      if (dryRun) return;
      for await (const step of destination.saveAndApply()) yield [step];
    }
    return { batches: steps() };
  },
  publish({ batches }): Listing<PublishedStep> {
    async function* published(): AsyncGenerator<PublishedStep[]> {
      for await (const steps of batches) yield steps.map(publishedStep);
    }
    return { batches: published() };
  },
});

type PublishedStep =
  | Extract<ImportStep, { type: 'item' | 'saved' }>
  | { type: 'applied' | 'rejected'; report: ReturnType<typeof publishedReport> };

/** A step as `--json` prints it. */
export function publishedStep(step: ImportStep): PublishedStep {
  return 'report' in step ? { ...step, report: publishedReport(step.report) } : step;
}

function importerFor(tool: string): Importer {
  const importer = IMPORTERS.get(tool.toLowerCase());
  if (importer) return importer;
  const remedy = /^playlist/i.test(tool)
    ? 'Its lists need no import: `alcove add playlist NAME LIST`.'
    : didYouMean(tool, IMPORTABLE_TOOLS);
  throw new AlcoveError('usage', `there is no import from "${tool}"`, { remedy });
}
