import fs from 'node:fs';
import { AlcoveError, causeOf } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { fuseProblems } from '../fs/mount/availability.ts';
import type { Announcement } from '../fs/mount/backend.ts';
import { mountView } from '../fs/mount/mount-view.ts';
import type { OpenView, View, ViewContext } from '../fs/views/view.ts';
import type { Health, MountSettings } from './protocol.ts';
import { SelfReload } from './self-reload.ts';
import { serveWorker, type WorkerEntry } from './serve-worker.ts';

/** Shorter than a caller waits for a reply. Otherwise a source that hangs would get a working mount killed. */
const HEALTH_MS = 3000;

/**
 * Runs this process as the worker of a mount: `export default serveMount(openShelfView)`.
 * With `subscribe`, the view also reloads without being asked to by a pass.
 */
export function serveMount<Spec>(
  openView: OpenView<Spec>,
  subscribe?: (spec: Spec, paths: Paths, onChange: () => void) => (() => void) | undefined,
): WorkerEntry<Spec, MountSettings> {
  return serveWorker<Spec, MountSettings>(async ({ paths, fixed, spec }, log) => {
    const [problem] = fuseProblems(fixed);
    if (problem) throw AlcoveError.from(problem);
    const { path: mountPath, readOnly, allowOther, noexec } = fixed;
    if (!fixed.nonEmpty) refuseUnlessEmpty(mountPath);
    const covered = `/proc/self/fd/${fs.openSync(mountPath, fs.constants.O_DIRECTORY)}`;
    const context: ViewContext = { paths, mountPath, covered, readOnly, allowOther, noexec, log };
    const reloads = new SelfReload(spec, (wanted, onChange) => subscribe?.(wanted, paths, onChange), log);
    const mounted = await mountView(await openView(spec, context), fixed, { log, announce });
    reloads.start(async (next) => mounted.swap(await openView(next, context)));
    void mounted.detached.then(() => reloads.stop());

    return {
      health: healthCheck(mounted),
      reload: (next) => reloads.reload(next),
      stop: () => mounted.unmount(),
      detached: mounted.detached,
      finished: mounted.finished,
    };
  });
}

async function announce(announcement: Announcement): Promise<void> {
  const { runJob } = await import('./run-job.ts');
  await runJob('announce-names', announcement, { subject: announcement.mountPath });
}

/** Asks the view how it is. If it fails or is slow, the answer is its last report with a warning added. */
function healthCheck(mounted: Awaited<ReturnType<typeof mountView>>): () => Promise<Health> {
  let last: Health = { detail: 'mounted', warnings: [] };
  const lastWith = (warning: string): Health => ({ ...last, stale: undefined, warnings: [warning, ...last.warnings] });
  const ask = async (view: View): Promise<Health> => {
    last = { ...(await view.report()), stale: await view.stale?.() };
    return last;
  };
  return () =>
    new Promise((resolve) => {
      const timer = setTimeout(() => resolve(lastWith('its source is slow to answer')), HEALTH_MS);
      void mounted
        .use(ask)
        .then(resolve, (error: unknown) => resolve(lastWith(causeOf(error))))
        .finally(() => clearTimeout(timer));
    });
}

function refuseUnlessEmpty(path: string): void {
  const folder = fs.opendirSync(path);
  const first = folder.readSync();
  folder.closeSync();
  if (!first) return;
  throw new AlcoveError('refused', `${path} is not empty, and a mount would hide what is in it`, {
    remedy: 'Choose an empty folder, or set `nonEmpty: true` under `mount`.',
  });
}
