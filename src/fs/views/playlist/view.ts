import { setTimeout as sleep } from 'node:timers/promises';
import { digest } from '../../../base/digest.ts';
import { causeOf } from '../../../base/error.ts';
import { LastOpened } from '../../originals/last-opened.ts';
import { noteReadsOf } from '../../originals/mount-reads.ts';
import { NewFiles } from '../../saving/new-files.ts';
import { removeHiddenCopies } from '../../saving/unsaved-folder.ts';
import type { View, ViewContext } from '../view.ts';
import { arrange } from './arrange.ts';
import { applyNameChanges, type NameChanges, editsIn } from './edits.ts';
import { fileCalls } from './file-calls.ts';
import { gather, type Gathered } from './gather.ts';
import { asPlaylistFs } from './playlistfs.ts';
import type { SaveState } from './saving.ts';
import type { PlaylistViewSpec } from './spec.ts';
import { PlaylistTree } from './tree.ts';

/** How long a new mount waits for a share while it clears up after a killed worker. */
const CLEAR_UP_MS = 1000;

/** What one view of a mount hands on to the next. */
export interface Handover {
  saves?: SaveState;
  /** Takes the place of `gather`, to follow the entries that have moved. */
  gather?: (spec: PlaylistViewSpec, context: ViewContext) => Promise<Gathered>;
  /** The view that was opened last. If it is closed, the mount has gone. */
  latest?: View;
  /** Is told the folders of lists that are on local disks, each time a view has been opened. */
  followFolders?: (folders: string[]) => void;
  /** Undefined if there are none, or the user has since edited the playlist itself. */
  editsFor?: (next: PlaylistViewSpec) => Promise<NameChanges | undefined>;
}

export async function openPlaylistView(
  spec: PlaylistViewSpec,
  context: ViewContext,
  handover: Handover = {},
): Promise<View> {
  const saves = (handover.saves ??= await startSaving(context));
  const reads = noteReadsOf(context.mountPath, context.paths);
  const startedAt = performance.now();
  const symlinks = [...spec.symlinks, ...(spec.playlistfs?.symlinks ?? [])];
  const whole = { ...spec, symlinks };
  const gathered = await (handover.gather?.(whole, context) ?? gather(whole, context.paths, context.mountPath));
  const { items, listNames, report, stale, listEdited } = gathered;
  reads.keepEnteredSince(startedAt);
  const edits = await handover.editsFor?.(spec);
  const root = arrange(items, spec, listNames);
  if (edits) applyNameChanges(edits, root, items);
  const tree = new PlaylistTree(root, edits !== undefined);
  handover.editsFor = async (next) => {
    const isSamePlaylist = digest(next) === digest(spec) && (await listEdited()) === undefined;
    return isSamePlaylist && tree.edited ? editsIn(root, arrange(items, spec), items, edits) : undefined;
  };
  const entries = tree.count();

  const view: View = {
    ...fileCalls({ tree, items, asLinks: spec.present === 'symlinks', saves }, context),
    announcesNames: true,
    report() {
      const unsaved = saves.newFiles.warning();
      return {
        ...report,
        detail: report.detail + (tree.edited ? ', with names changed in the mount' : ''),
        warnings: unsaved === undefined ? report.warnings : [unsaved, ...report.warnings],
        entries,
      };
    },
    stale,
    close() {
      if (handover.latest === view) saves.newFiles.close();
    },
  };
  handover.latest = view;
  handover.followFolders?.(gathered.sources.folders.filter(({ calls }) => !calls.share).map(({ real }) => real));
  return spec.playlistfs ? asPlaylistFs(view, tree, context) : view;
}

async function startSaving(context: ViewContext): Promise<SaveState> {
  const clearing = removeHiddenCopies(context.paths, { shares: true }).catch((error: unknown) => {
    context.log(`could not clear up after an earlier save: ${causeOf(error)}`);
  });
  await Promise.race([clearing, sleep(CLEAR_UP_MS, undefined, { ref: false })]);
  const newFiles = new NewFiles(context);
  const unsaved = newFiles.warning();
  if (unsaved !== undefined) context.log(unsaved);
  return { opened: new LastOpened(), newFiles, renamedAway: new Map() };
}
