// `down` marks resources as stopped, and `watch` does not start them again until the next `apply` or reboot.
// Whoever changes the marks must hold the pass lock.
import type { Paths } from '../../base/paths.ts';
import { labelOf, type ResourceRef } from '../../base/resource-ref.ts';
import { noteFile, readNote, writeNote } from '../../store/notes.ts';

/** A `watch` of an earlier release may still be running, and reads the note by this name. */
const NOTE = 'hold';

export function stoppedFile(paths: Paths): string {
  return noteFile(paths, NOTE);
}

/** The labels of the resources that are stopped. */
export function readStopped(paths: Paths): Set<string> {
  return new Set(readNote<string[]>(paths, NOTE));
}

export function setStopped(paths: Paths, resources: ResourceRef[], stopped: boolean): void {
  const labels = readStopped(paths);
  for (const resource of resources) {
    if (stopped) labels.add(labelOf(resource));
    else labels.delete(labelOf(resource));
  }
  writeNote(paths, NOTE, labels.size > 0 ? [...labels].sort() : undefined);
}
