// Ways to see what the reconciler did to a sandbox.
import { ALCOVE } from './sandbox.js';

/** The changes of a command's JSON report, as `action Kind/name`. */
export async function changesOf(box, args, options) {
  const { changes } = await box.json(args, options);
  return changes.map(({ action, kind, name }) => `${action} ${kind}/${name}`);
}

export async function statusOf(box, name, options) {
  return (await box.json(['status', name], options)).resources[0];
}

/** Every file and folder below some folders, with all that a write would change. */
export async function fingerprint(box, ...folders) {
  const { stdout } = await box.run('find', [
    ...folders.map((folder) => box.path(folder)),
    '-printf',
    '%p %i %s %T@ %C@\\n',
  ]);
  return stdout.split('\n').sort().join('\n');
}

/** Declares a playlist of files that it makes, mounted on `mnt/<name>`. */
export function declarePlaylist(box, name, files, spec = {}, metadata = {}) {
  const paths = files.map((file) => box.write(`files/${file}`, `contents of ${file}`));
  return box.declare('Playlist', name, { files: paths, mount: box.path('mnt', name), ...spec }, metadata);
}

/** Waits until a mount shows exactly these names. */
export function untilListed(box, folder, names) {
  return box.until(async () => String(await box.list(folder)) === String(names));
}

/** Starts `alcove watch`. The child gains `said(pattern)`, which waits for its log to match, and `stop()`. */
export function startWatch(box, args = [], options) {
  const child = box.start(process.execPath, [ALCOVE, 'watch', ...args], options);
  child.log = () => child.output().stdout + child.output().stderr;
  child.said = (pattern) =>
    box.until(() => {
      if (!pattern.test(child.log())) throw new Error(`${pattern} is not in:\n${child.log()}`);
      return true;
    });
  child.stop = () => (child.kill('SIGTERM'), child.done);
  return child;
}
