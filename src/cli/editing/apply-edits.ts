import { AlcoveError } from '../../base/error.ts';
import { shortenPath } from '../../base/places.ts';
import { selects } from '../../base/resource-ref.ts';
import { type Edits, saveEdits } from '../../manifests/edit.ts';
import { manifestPath } from '../../manifests/folder.ts';
import { readDeclared } from '../../reconciler/declare.ts';
import { selectable } from '../../reconciler/targets.ts';
import { readInventory } from '../../store/inventory.ts';
import type { Context } from '../command.ts';
import { printProblems, reconcileAloud } from '../reconciling/print-report.ts';

/** Where a resource is declared: `-f`, else the source that owns it, else the usual folder. */
export function manifestPathFor({ places }: Context, file: string | undefined, selector: string | undefined): string {
  const { resources, sources } = readInventory(places);
  const owned =
    file === undefined && selector !== undefined
      ? resources.filter((record) => selects(selector, selectable(record)))
      : [];
  const owners = [...new Set(owned.map((record) => record.source))];
  const [owner] = owners;
  if (owner === undefined || owners.length > 1) return manifestPath(places, file);
  if (owner.startsWith('/')) return owner;
  const remedy = sources[owner]?.commit ? 'Edit it in the repository, and push.' : '`alcove down NAME` takes it down.';
  throw new AlcoveError('refused', `"${selector}" has no manifest here: it belongs to ${owner}`, { remedy });
}

/** Saves edits if the manifests would then be valid, and applies them. Returns the exit code. */
export async function applyEdits(context: Context, path: string, edits: Edits, json = false): Promise<number> {
  const { places, terminal } = context;
  const { problems } = readDeclared(places, path, { edited: edits });
  if (problems.length > 0) return printProblems(terminal, problems, json);
  saveEdits(edits);
  for (const [file, text] of edits) terminal.note(`${text ? 'Wrote' : 'Removed'} ${shortenPath(file, places.home)}`);
  return reconcileAloud(context, { goal: 'apply', declared: readDeclared(places, path).declared }, json);
}
