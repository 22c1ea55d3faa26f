import fs from 'node:fs';
import { fsPath } from './bytes.ts';

/**
 * Calls back with the name of whatever changes in these folders. The result ends that. It passes over a folder that is
 * not there, and all folders once the user has no watch left, so callers need another way to catch up.
 */
export function watchFolders(folders: readonly string[], onChange: (name: string) => void): () => void {
  const watches = folders.flatMap((folder) => {
    try {
      const watch = fs.watch(fsPath(folder), { persistent: false }, (_event, name) => onChange(name ?? ''));
      return watch.on('error', () => undefined);
    } catch {
      return [];
    }
  });
  return () => watches.forEach((watch) => watch.close());
}
