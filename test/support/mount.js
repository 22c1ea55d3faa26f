import { digest } from '../../src/base/digest.ts';
import { askWorker, reloadWorker, startWorker, stopWorker } from '../../src/workers/supervise.ts';
import { readLog } from '../../src/workers/logs.ts';

/**
 * Mounts a built program (`mounts/playlist`) in a sandbox, with no manifest and no reconciler. `at` is the mount point,
 * `env` is added to the worker's environment, and the rest are mount settings such as `readOnly`.
 */
export async function mountProgram(box, program, spec, { at = 'mnt', env, ...settings } = {}) {
  const { paths } = box;
  const path = box.mkdir(at);
  const id = digest(path);
  const owner = { kind: 'Test', name: at };
  const defaults = { readOnly: false, allowOther: false, nonEmpty: false, noexec: false, noatime: false };
  const fixed = { path, source: `alcove-test-${id}`, ...defaults, ...settings };
  // A worker inherits this process's environment, and the sandbox knows its processes by theirs.
  const saved = process.env;
  process.env = { ...box.env, ...env };
  const first = await startWorker({ id, owner, program, paths, fixed, spec }).finally(() => (process.env = saved));
  return {
    id,
    path,
    pid: first.pid,
    status: () => askWorker(paths, id),
    reload: (next = spec) => reloadWorker(paths, id, next),
    stop: () => stopWorker(paths, id),
    log: () => readLog(paths, owner),
  };
}
