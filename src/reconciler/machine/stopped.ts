// `down` leaves a hold on resources, which `watch` respects until the next `apply` or reboot. Changes need the pass lock.
import type { Paths } from '../../base/paths.ts';
import { labelOf, type ResourceRef } from '../../base/resource-ref.ts';
import { noteFile, readNote, writeNote } from '../../store/notes.ts';

export function stoppedFile(paths: Paths): string {
  return noteFile(paths, 'hold');
}

/** The labels of the resources that are held. */
export function readStopped(paths: Paths): Set<string> {
  return new Set(readNote<string[]>(paths, 'hold'));
}

export function setStopped(paths: Paths, resources: ResourceRef[], held: boolean): void {
  const labels = readStopped(paths);
  for (const resource of resources) labels[held ? 'add' : 'delete'](labelOf(resource));
  writeNote(paths, 'hold', labels.size > 0 ? [...labels].sort() : undefined);
}
