import { AlcoveError } from '../../base/error.ts';
import { shortenPath } from '../../base/paths.ts';
import { labelOf, type Selectable, selects } from '../../base/resource-ref.ts';
import type { Edits } from '../../manifests/edit.ts';
import { manifestPath } from '../../manifests/folder.ts';
import type { Manifests } from '../../manifests/load.ts';
import { saveEdits } from '../../manifests/save-edits.ts';
import { readDeclared } from '../../reconciler/desired/declare.ts';
import { selectable } from '../../reconciler/pass/targets.ts';
import { readSources } from '../../reconciler/watch/source-status.ts';
import { readInventory } from '../../store/inventory.ts';
import type { Context } from '../command.ts';
import { printProblems, reconcileAloud } from '../reconciling/print-report.ts';

/** Where a resource is declared: `-f`, else the source that owns it, else the usual folder. */
export function manifestPathFor({ paths }: Context, file: string | undefined, selector: string | undefined): string {
  const { resources, sources } = readInventory(paths);
  const owned =
    file === undefined && selector !== undefined
      ? resources.filter((record) => selects(selector, selectable(record)))
      : [];
  const owners = [...new Set(owned.map((record) => record.source))];
  const [owner] = owners;
  if (owner === undefined || owners.length > 1) return manifestPath(paths, file);
  if (owner.startsWith('/')) return owner;
  const remedy = sources[owner]?.commit ? 'Edit it in the repository, and push.' : '`alcove down NAME` takes it down.';
  throw new AlcoveError('refused', `"${selector}" has no manifest here: it belongs to ${owner}`, { remedy });
}

/** Saves edits if the manifests would then be valid, and applies them. Returns the exit code. */
export async function applyEdits(context: Context, path: string, edits: Edits, json = false): Promise<number> {
  const { paths, terminal } = context;
  if (!saveIfValid(context, path, edits, json)) return 1;
  const { declared } = readDeclared(paths, path);
  if (readSources(paths).some(({ source, watcher }) => watcher && source === declared.source))
    terminal.note('`watch` is running, and what it does first is in its log only; `alcove status` shows the outcome.');
  return reconcileAloud(context, { goal: 'apply', declared }, json);
}

/** Saves edits, or prints what would be wrong with the manifests. */
export function saveIfValid({ paths, terminal }: Context, path: string, edits: Edits, json: boolean): boolean {
  const { problems } = readDeclared(paths, path, { edited: edits });
  if (problems.length > 0) {
    printProblems(terminal, problems, json);
    return false;
  }
  saveEdits(edits);
  for (const [file, text] of edits) terminal.note(`${text ? 'Wrote' : 'Removed'} ${shortenPath(file, paths.home)}`);
  return true;
}

/** Says so where a selector picks only what is meant for other machines. */
export function refuseOtherHosts({ elsewhere }: Manifests, here: Selectable[], selector: string): void {
  const other = elsewhere.find(({ resource }) => selects(selector, resource));
  if (!other || here.some((each) => selects(selector, each))) return;
  throw new AlcoveError('refused', `${labelOf(other.resource)} is declared for other hosts only, in ${other.file}`, {
    remedy: '`alcove edit NAME` opens it.',
  });
}
