import { constants } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { problemOf, sentenceOf } from '../../../base/error.ts';
import { counted } from '../../../base/quantities.ts';
import { gameAt } from '../../../indexers/games/library.ts';
import { MISTER_DISK, realPathIn } from '../../../indexers/games/source-tree.ts';
import type { LoadGate } from '../../../indexers/metadata/load-gate.ts';
import { refusal } from '../../mount/errno.ts';
import { guardFor } from '../../originals/guard.ts';
import type { Attributes, View, ViewContext } from '../view.ts';
import { browse, MANAGE } from './browse.ts';
import { isInCoreBrowser, withUnderscores } from './core-browser.ts';
import { dropGarbage } from './drop-garbage.ts';
import { gameFileAttributes, isDiskImage, openGameFile, sourcePathOf } from './game-file.ts';
import { hiddenFromIndexers } from './hide-from-indexers.ts';
import type { Library } from './library.ts';
import { MarksKeeper, type Play } from './marks-keeper.ts';
import { ViewStateTracker, type ViewState } from './view-state.ts';
import { Manage, MANAGE_TARGET } from './manage.ts';
import { type FileNode, type Node, withLinkedFolder } from './node.ts';
import { PathFinder } from './path-finder.ts';
import { Plays } from './plays.ts';
import { matchImports, readOnlyWarnings, reportOn } from './report.ts';
import type { FacetViewHooks, FacetViewSpec } from './spec.ts';

export type { FacetViewHooks, FacetViewSpec };

/** A first scan that takes longer does not delay `apply`. */
const REPORT_TIMEOUT_MS = 1500;

export interface FacetView extends View {
  /** Tell it of the games that are opened outside the view, so that hashing makes way for them. */
  gate: LoadGate;
  /** The games, as of a recent scan. */
  library(): Promise<Library>;
  /** Puts a game at the top of the recents. A failure goes to the log. */
  played(play: Play): Promise<void>;
}

/** Any folder, by letter, favourites, recents and facets. It follows the folder and the store by itself, and is never stale. */
export function openFacetView(spec: FacetViewSpec, context: ViewContext, hooks: FacetViewHooks = {}): FacetView {
  let view = openPlainView(spec, context, hooks);
  if (isInCoreBrowser(spec.source)) view = withUnderscores(view);
  const isOnMister = spec.serves !== undefined || MISTER_DISK.test(context.mountPath);
  return isOnMister ? hiddenFromIndexers(view, context.mountPath) : view;
}

function openPlainView(spec: FacetViewSpec, context: ViewContext, hooks: FacetViewHooks): FacetView {
  const marks = new MarksKeeper(spec, context, hooks);
  const tracker = new ViewStateTracker(spec, context, hooks, { onScan: (library) => void marks.follow(library) });
  const manage = new Manage(spec, context, marks);
  const library = async (): Promise<Library> => (await tracker.refresh()).library;
  const isWritable = (node: FileNode): boolean =>
    spec.writable === true && isDiskImage(node, tracker.shown?.library.system);
  const finder = new PathFinder((shown: ViewState) =>
    withLinkedFolder(browse(shown, spec.refine), MANAGE, MANAGE_TARGET, () => manage.folder(shown)),
  );
  const findAfresh = async (path: string): Promise<Node | undefined> => finder.find(await tracker.refresh(), path);
  const findKnown = (path: string): Node | undefined => tracker.shown && finder.find(tracker.shown, path);
  // The folders' time never changes, or tar would complain that they changed as it read them.
  const mtime = BigInt(Date.now()) * 1_000_000n;
  const folder: Attributes = { type: 'dir', mode: 0o555, size: 0, mtime };
  const guard = context.allowOther ? guardFor(context) : undefined;
  const statOf = (node: Node | undefined): ReturnType<View['stat']> => {
    if (node?.type === 'link') return { type: 'link', mode: 0o777, size: node.target.length, mtime };
    if (node?.type !== 'file') return node && folder;
    if (!guard) return gameFileAttributes(node, isWritable(node));
    const real = realPathIn(node.folder, node.name);
    return Promise.resolve(gameFileAttributes(node, isWritable(node))).then((shown) => shown && guard(real, shown));
  };

  let saving: Promise<unknown> = Promise.resolve();
  const played = async (play: Play): Promise<void> => {
    saving = saving
      .then(() => marks.recordPlay(tracker.shown!.library, play))
      .catch((error: unknown) => context.log(`could not record a play: ${sentenceOf(problemOf(error))}`));
    await saving;
  };
  const playedById = (id: string): void => {
    const game = tracker.shown?.library.games.find((each) => each.id === id);
    if (game) void played({ game });
  };
  const plays = hooks.onOpen ? undefined : new Plays(context.mountPath, playedById);
  const { metadata } = tracker;
  const { gate } = metadata;
  /** Waits a little for the first scan and its metadata, so that a small folder is whole when `apply` ends. */
  const settled = async (): Promise<ViewState | undefined> => {
    const late = sleep(REPORT_TIMEOUT_MS, undefined, { ref: false });
    if (!(await Promise.race([tracker.refresh(), late]))) return undefined;
    await Promise.race([hooks.beforeHashing ? metadata.matched : metadata.finished, late]);
    await Promise.race([marks.settled, late]);
    return tracker.refresh();
  };

  return {
    repeatsFiles: true,
    gate,
    played,
    library,
    stat(path) {
      // The scan of a games folder that contains this mount may itself ask for the root.
      if (path === '') return folder;
      const node = findKnown(path);
      return node ? statOf(node) : findAfresh(path).then(statOf);
    },
    async list(path) {
      // Collect garbage after the reply has been sent.
      setImmediate(dropGarbage);
      const managed = manage.list(path, findAfresh);
      if (managed) return managed;
      const node = await findAfresh(path);
      if (node?.type !== 'dir') throw refusal(node ? 'ENOTDIR' : 'ENOENT');
      return node.list();
    },
    async readlink(path) {
      const node = findKnown(path) ?? (await findAfresh(path));
      if (node?.type !== 'link') throw refusal('EINVAL');
      return node.target;
    },
    async open(path, flags) {
      const known = findKnown(path);
      // A zip may have been replaced since it was listed.
      const node = known?.type === 'file' && !known.member ? known : await findAfresh(path);
      if (node?.type !== 'file') throw refusal(node ? 'EISDIR' : 'ENOENT');
      if (flags & (constants.O_WRONLY | constants.O_RDWR) && !isWritable(node)) throw refusal('EROFS');
      const inSource = sourcePathOf(node);
      const game = plays && (node.game ?? gameAt(tracker.shown!.library.games, inSource))?.id;
      hooks.onOpen?.(inSource);
      if (game) plays.opened(game, path);
      gate.notice('opened', inSource);
      return openGameFile(node, flags, () => {
        gate.notice('closed', inSource);
        if (game) plays.closed(game);
        else hooks.onClose?.(inSource);
      });
    },
    async report() {
      const shown = await settled();
      if (!shown) return { detail: 'reading its source', warnings: [] };
      dropGarbage();
      const { lines, warnings } = matchImports(context.paths, spec, shown.library);
      const hashing = metadata.toHash > 0 ? [`${counted(metadata.toHash, 'game')} still to be hashed`] : [];
      return reportOn(
        shown,
        [...lines, ...hashing],
        [...tracker.warnings, ...warnings, ...readOnlyWarnings(spec, shown.library)],
      );
    },
    async close() {
      plays?.stop();
      await metadata.stop();
      await saving;
      await marks.close();
    },
  };
}
