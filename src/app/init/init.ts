import fs from 'node:fs';
import { basename, join } from 'node:path';
import { sweepTemporaries, writeAtomic } from '../../base/atomic-write.ts';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError, problemOf } from '../../base/error.ts';
import { packageRoot } from '../../base/installation.ts';
import { refuseToLockOut } from '../../base/ownership.ts';
import { type Paths, resolvePath } from '../../base/paths.ts';
import type { OlderData } from '../../indexers/survey/survey.ts';
import { addResource, type Edits } from '../../manifests/edit.ts';
import { findManifestFiles } from '../../manifests/find-files.ts';
import { defaultFolder, manifestPath, rememberFolder, SCHEMA_FILE, SCHEMA_LINE } from '../../manifests/folder.ts';
import { loadManifests, type Manifests } from '../../manifests/load.ts';
import { saveEdits } from '../../manifests/save-edits.ts';
import { readInventory } from '../../store/inventory.ts';
import { runJob } from '../../workers/run-job.ts';
import { saveChange } from '../editing/change-manifests.ts';
import { defaultExport } from '../editing/new-catalog.ts';
import { FLAG, inputSchema, TEXT_LIST } from '../input.ts';
import { defineOperation, type OperationContext } from '../operation.ts';
import { type Offer, offersFor } from './offers.ts';

const SURVEY_STALL_MS = 10_000;

export interface Initialised {
  folder: string;
  /** The starter manifests, unless the folder had manifests already, and then those of the offers that were taken. */
  written: string[];
  /** Whether commands in the current folder use `folder` without `-f`. */
  isDefault: boolean;
  offers: (Offer & { added: boolean })[];
  /** What `alcove import` could take over. */
  importable: OlderData[];
}

/** Writes the schema for editors, and starter manifests if the folder has none. It applies nothing. */
export const init = defineOperation({
  name: 'init',
  access: 'write',
  input: inputSchema([0, 1], { add: TEXT_LIST, all: FLAG, plain: FLAG, dryRun: FLAG }),
  async run({ args: [given], add = [], all, plain, dryRun }, context): Promise<Initialised> {
    const { paths, cwd } = context;
    const isAdding = all || add.length > 0;
    if (plain && isAdding) throw new AlcoveError('usage', '--plain makes no offers for --add or --all to take');
    const folder = given === undefined ? defaultFolder(paths) : resolvePath(given, cwd, paths.home);
    refuseToLockOut(folder);

    let found: Found = { offers: [], importable: [] };
    try {
      if (!plain) found = await lookAround(folder, context);
    } catch (error) {
      if (isAdding || context.signal.aborted) throw error;
      context.emit({ type: 'warning', text: `nothing more is offered: ${problemOf(error).message}` });
    }
    const chosen = all ? found.offers : offersNamed(add, found.offers);

    const written = dryRun ? plannedFiles(folder, chosen, paths) : await writeFiles(folder, chosen, context);
    if (given !== undefined && !dryRun) rememberFolder(paths, folder);
    return {
      folder,
      written,
      isDefault: manifestPath(paths, undefined, cwd) === folder,
      offers: found.offers.map((offer) => ({ ...offer, added: chosen.includes(offer) })),
      importable: found.importable,
    };
  },
  publish: (initialised) => initialised,
});

interface Found {
  offers: Offer[];
  importable: OlderData[];
}

/** The survey is a job, because a music folder may be a share that does not answer. */
async function lookAround(folder: string, { paths, signal }: OperationContext): Promise<Found> {
  const subject = 'a folder of music, pictures, videos or games';
  const survey = await runJob('survey-machine', paths, { signal, subject, stallMs: SURVEY_STALL_MS });
  const declared = loadManifests(folder, paths).declarations.map(({ resource }) => resource);
  // Other manifest folders may have applied resources too.
  const known = [...declared, ...readInventory(paths).resources];
  return { offers: offersFor(survey, known, paths.home), importable: survey.olderTools };
}

function offersNamed(names: string[], offers: Offer[]): Offer[] {
  const offered = offers.map(({ name }) => name);
  const unknown = names.find((name) => !offered.includes(name));
  if (unknown === undefined) return offers.filter(({ name }) => names.includes(name));
  throw new AlcoveError('not-found', `"${unknown}" is not on offer`, {
    remedy: offered.length > 0 ? `These are: ${offered.join(', ')}.` : 'Nothing was found that has no manifest yet.',
  });
}

function plannedFiles(folder: string, chosen: Offer[], paths: Paths): string[] {
  return [...starterEdits(folder).keys(), ...offerEdits(chosen, loadManifests(folder, paths), paths).keys()];
}

async function writeFiles(folder: string, chosen: Offer[], context: OperationContext): Promise<string[]> {
  fs.mkdirSync(fsPath(folder), { recursive: true });
  const schema = fs.readFileSync(join(packageRoot, 'dist', 'manifest.schema.json'));
  sweepTemporaries(folder);
  writeAtomic(join(folder, SCHEMA_FILE), schema, 0o644);

  const starters = starterEdits(folder);
  // Another command may have written a file of the same name by now, and that one stays.
  const existingFile = saveEdits(starters, new Map());
  const written = existingFile === undefined ? [...starters.keys()] : [];
  return [...written, ...(await takeOffers(folder, chosen, context))];
}

/** Writes the manifests of offers that `init` has made for this folder, and returns the files. */
export async function takeOffers(folder: string, chosen: Offer[], context: OperationContext): Promise<string[]> {
  if (chosen.length === 0) return [];
  const saved = await saveChange(context, folder, (manifests) => offerEdits(chosen, manifests, context.paths));
  const [problem] = saved.manifests.problems;
  if (problem && !saved.edits) throw AlcoveError.from(problem);
  return [...(saved.edits?.keys() ?? [])];
}

/** None if the folder has manifests. */
function starterEdits(folder: string): Edits {
  const edits: Edits = new Map();
  if (fs.existsSync(fsPath(folder)) && findManifestFiles(folder).length > 0) return edits;
  const starters = join(packageRoot, 'init', 'starter');
  for (const name of fs.readdirSync(starters)) {
    edits.set(join(folder, name), SCHEMA_LINE + fs.readFileSync(join(starters, name), 'utf8'));
  }
  return edits;
}

function offerEdits(offers: Offer[], manifests: Manifests, paths: Paths): Edits {
  const edits: Edits = new Map();
  for (const resource of offers.flatMap(({ resources }) => resources)) {
    // As with `add`, a catalog whose manifest is in git gets an export beside it.
    const exportFile = resource.kind === 'Catalog' && defaultExport(resource.metadata.name, manifests, paths);
    const spec = exportFile ? { ...resource.spec, export: `./catalogs/${basename(exportFile)}` } : resource.spec;
    addResource(manifests, { ...resource, spec }, edits);
  }
  return edits;
}
