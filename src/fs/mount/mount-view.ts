import { AlcoveError, causeOf } from '../../base/error.ts';
import { ALCOVE_FS, type Mount, readMountTable } from '../../base/mount-table.ts';
import { nativeAddon } from '../native.ts';
import type { MountBackend, MountHost, MountOptions } from './backend.ts';
import { LiveView } from './live-view.ts';
import { refuseIfTooLong } from './mount-failure.ts';
import { findAgain, unmount } from './unmount.ts';
import type { Awaitable, View } from '../views/view.ts';

export interface MountedView {
  /** Runs something on the current view, which stays open meanwhile. */
  use<T>(work: (view: View) => Awaitable<T>): Promise<T>;
  /** Puts another view under the mount. Open files stay as they are. */
  swap(view: View): Promise<void>;
  unmount(): Promise<void>;
  /** Resolves when the mount has left the mount table, by whoever's hand. */
  detached: Promise<void>;
  /** Resolves after that, when the last file and the view are closed. */
  finished: Promise<void>;
}

/** Serves a view at a mount point. A process can do this once, and must then never touch that path. */
export async function mountView(
  view: View,
  options: MountOptions,
  { log, announce }: Pick<MountHost, 'log' | 'announce'>,
): Promise<MountedView> {
  refuseIfTooLong(options.path, options.path);
  let live = new LiveView(view);
  let isDetached = false;
  let onChange = (): void => undefined;
  const onLastClose = (): void => {
    if (isDetached) onChange();
  };
  const backend = await chosenBackend();
  const session = await backend.mount(options, {
    current: () => live,
    log,
    announce,
    onLastClose,
    onChange: () => onChange(),
  });
  const mount = findOwnMount(options);

  let onDetached: () => void;
  let onDrained: () => void;
  const detached = new Promise<void>((resolve) => (onDetached = resolve));
  const drained = new Promise<void>((resolve) => (onDrained = resolve));
  const look = (): void => {
    // The connection is asked last: once that has ended, a successor can have this mount's numbers.
    isDetached ||= !findAgain(mount, readMountTable()) || !session.isConnected();
    if (!isDetached) return;
    onDetached();
    if (!session.hasOpenFiles() || !session.isConnected()) onDrained();
  };
  onChange = look;
  look();

  return {
    async use(work) {
      const used = live;
      used.enter();
      try {
        return await work(used.view);
      } finally {
        used.leave();
      }
    },
    async swap(next) {
      const previous = live;
      live = new LiveView(next);
      try {
        await session.reloaded?.(previous);
      } finally {
        void previous.retire(log);
      }
    },
    async unmount() {
      look();
      if (!isDetached) await unmount(mount);
      look();
    },
    detached,
    finished: drained.then(() => live.retire(log)).catch((error: unknown) => log(causeOf(error))),
  };
}

async function chosenBackend(): Promise<MountBackend> {
  if (nativeAddon()) return (await import('./direct/session.ts')).directBackend;
  return (await import('./stock/session.ts')).stockBackend;
}

/** A user's `fsname` can give two mounts one source, so the path decides first. The table may spell it another way. */
function findOwnMount({ path, source }: MountOptions): Mount {
  const ours = readMountTable().filter((item) => item.type === ALCOVE_FS && item.source === source);
  const mount = ours.findLast((item) => item.path === path) ?? ours.at(-1);
  if (!mount) throw new AlcoveError('mount-failed', `${path} was mounted, but is not in the mount table`);
  return mount;
}
