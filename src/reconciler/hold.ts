// `down` leaves a hold on resources, which `watch` respects until the next `apply` or reboot. Changes need the pass lock.
import type { Places } from '../base/places.ts';
import { labelOf, type ResourceRef } from '../base/resource-ref.ts';
import { noteFile, readNote, writeNote } from '../store/notes.ts';

export function holdFile(places: Places): string {
  return noteFile(places, 'hold');
}

/** The labels of the resources that are held. */
export function readHold(places: Places): Set<string> {
  return new Set(readNote<string[]>(places, 'hold'));
}

export function setHold(places: Places, resources: ResourceRef[], held: boolean): void {
  const labels = readHold(places);
  for (const resource of resources) labels[held ? 'add' : 'delete'](labelOf(resource));
  writeNote(places, 'hold', labels.size > 0 ? [...labels].sort() : undefined);
}
