import { basename } from 'node:path';
import { AlcoveError } from '../../base/error.ts';
import { groupBy } from '../../base/group-by.ts';
import { resolveLocally } from '../../base/local-path.ts';
import { readMountTable } from '../../base/mount-table.ts';
import { resolvePath } from '../../base/paths.ts';
import { plainPath } from '../../formats/playlists/spellings.ts';
import type { Stray } from '../../fs/views/playlist/tracker.ts';
import type { Guess } from '../../indexers/entries/likely-matches.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import { recordsOf } from '../../reconciler/desired/records.ts';
import { readInventory } from '../../store/inventory.ts';
import { MoveFollower } from '../../workers/playlist/move-follower.ts';
import { runJob } from '../../workers/run-job.ts';
import type { RepairRequest } from '../copies/repair.ts';
import type { OperationContext } from '../operation.ts';
import { runRequest } from '../reconcile/run-request.ts';
import { withProgress } from '../transfer/progress.ts';
import { type Fix, repairList } from './repair-list.ts';
import type { LeftEntry, PlaylistRepair, RepairedList } from './repair-result.ts';

type Spec = ResourceOf<'Playlist'>['spec'];

/** An entry that is not where it says, and what to do about it. */
interface Case {
  stray: Stray;
  guess?: Guess;
  fix?: Fix;
}

/** Writes the paths of moved files into a playlist's lists, and offers matches for the entries that are still missing. */
export async function repairPlaylist(request: RepairRequest, context: OperationContext): Promise<PlaylistRepair> {
  const { name, dryRun } = request;
  const spec = specOf(name, context);
  const cases = await decide(await straysOf(request, spec, context), request, context);

  const options = { encoding: spec.encoding, dryRun, showDifference: context.showDifference };
  const lists: RepairedList[] = [];
  const left = cases.flatMap((each) => (each.fix && each.stray.list ? [] : leftEntry(each)));
  for (const inList of groupBy(cases, ({ stray }) => stray.list?.real).values()) {
    context.signal.throwIfAborted();
    const list = inList[0]?.stray.list;
    const fixes = inList.flatMap(({ fix }) => fix ?? []);
    if (!list || fixes.length === 0) continue;
    const { refused, ...repaired } = await repairList(list, fixes, options);
    lists.push(repaired);
    for (const each of inList) {
      const why = each.fix && refused.get(each.fix);
      if (why !== undefined) left.push(leftEntry(each, why));
    }
  }
  if (lists.some(({ written }) => written)) await runRequest(context, { goal: 'follow' });
  const complete = left.length === 0 && lists.every(({ error }) => error === undefined);
  return { kind: 'Playlist', name, lists, left, complete };
}

function specOf(name: string, { paths }: OperationContext): Spec {
  const record = recordsOf(readInventory(paths)).find((each) => each.kind === 'Playlist' && each.name === name);
  if (record?.kind === 'Playlist') return record.spec;
  throw new AlcoveError('not-found', `Playlist/${name} has not been applied`, { remedy: 'Run `alcove apply` first.' });
}

/** Each address of each list once. `NAME:LIST` keeps to the lists whose paths end so. */
async function straysOf({ name, path }: RepairRequest, spec: Spec, context: OperationContext): Promise<Stray[]> {
  const { paths, signal } = context;
  const mountPath = spec.mount && resolveLocally(spec.mount.path, readMountTable()).path;
  let strays: Stray[] = [];
  const onStrays = (latest: Stray[]): void => void (strays = latest);
  const { report } = await withProgress(name, context, (onProgress) =>
    // A query names no file that could be repaired.
    new MoveFollower(paths, name).gather({ ...spec, query: undefined }, mountPath, { signal, onProgress, onStrays }),
  );
  context.emit({ type: 'note', text: `${name}: ${report.detail}` });
  const distinct = new Map(strays.map((stray) => [`${stray.list?.real}\0${stray.address}`, stray]));
  const chosen = [...distinct.values()].filter(({ list }) => path === '' || list?.file.endsWith(`/${path}`));
  if (path !== '' && chosen.length === 0) {
    context.emit({ type: 'warning', text: `no list named ${path} has an entry to repair` });
  }
  return chosen;
}

async function decide(strays: Stray[], request: RepairRequest, context: OperationContext): Promise<Case[]> {
  const { paths, cwd, signal } = context;
  const unknown = strays.filter(({ moved }) => !moved);
  const missing = unknown.map(entryText);
  const guesses =
    missing.length === 0
      ? []
      : await withProgress(request.name, context, (onProgress) =>
          runJob('likely-matches', { paths, missing }, { signal, onProgress, subject: 'the search for matches' }),
        );
  const guessOf = new Map(unknown.map((stray, at) => [stray, guesses[at]]));
  const accepted = new Set(request.accept.map((path) => resolvePath(path, cwd, paths.home)));
  const offered = new Set(guesses.flatMap(({ choices }) => choices));
  for (const path of accepted) {
    if (offered.has(path)) continue;
    const remedy = '--dry-run shows the matches. Nothing was changed.';
    throw new AlcoveError('not-found', `${path} is not among the matches for any missing entry`, { remedy });
  }

  return strays.map((stray): Case => {
    const { address, moved } = stray;
    if (moved) return { stray, fix: { address, path: moved.path, by: moved.by ?? 'remembered' } };
    const guess = guessOf.get(stray);
    const chosen = guess?.choices.find((path) => accepted.has(path));
    if (chosen !== undefined) return { stray, guess, fix: { address, path: chosen, by: 'accepted' } };
    const likely = request.likely ? likelyOf({ stray, guess }) : undefined;
    return { stray, guess, fix: likely === undefined ? undefined : { address, path: likely, by: 'likely' } };
  });
}

/** For an entry that was seen, every match has been found to be another file. */
function likelyOf({ stray, guess }: Case): string | undefined {
  return guess?.isClear && !stray.wasSeen ? guess.choices[0] : undefined;
}

function entryText({ address, list }: Stray): string {
  return plainPath(address, list?.origin.encodings[0]).replace(/^"(.*)"$/s, '$1');
}

function leftEntry(each: Case, why = 'it is under `files`, so change it in the manifest'): LeftEntry {
  const { stray, guess, fix } = each;
  const entry = { list: stray.list?.file, entry: entryText(stray) };
  if (fix) return { ...entry, cause: `is now ${fix.path}, but ${why}`, choices: [] };
  const choices = guess?.choices ?? [];
  const namesake = choices[0] === undefined ? '' : `, and ${basename(choices[0])} is not known to be the same file`;
  const cause = stray.wasSeen ? `no index has the file that it was${namesake}` : 'it has never been found';
  return { ...entry, cause, likely: likelyOf(each), choices };
}
