// Decides whether a catalog's export file should be read, written or left alone. It is pure.
import { positionText, type Problem } from '../../../base/error.ts';
import { shellWord } from '../../../base/quoting.ts';
import { isSameBinding } from '../../../indexers/disks/locate.ts';
import { relationOf } from '../../../store/catalog/history.ts';
import type { Binding } from '../../../store/catalog/records.ts';
import type { StoredIndex } from '../../../store/indexes.ts';
import type { ExportObservation } from './find-export.ts';
import type { CatalogObservation } from './observe.ts';
import type { Obstacle } from './plan-scan.ts';

export type ExportPlan =
  | { do: 'nothing'; warning?: string }
  /** `watch --git --push` will commit the current scan. */
  | { do: 'push'; hasDiverged: boolean }
  | { do: 'read' | 'write'; reason: string }
  /** The file has the current scan, but the head does not say so. A crash between the two writes leaves this state. */
  | { do: 'record'; reason: string }
  /** The file and the catalog disagree. Neither is overwritten until the user chooses one. */
  | { do: 'wait'; obstacle: Obstacle }
  | { do: 'fail'; problem: Problem };

/** A catalog whose export, in the clone of `watch --git --push`, lacks something that this machine knows. */
export interface LaggingExport {
  index: StoredIndex;
  file: ExportObservation;
  hasDiverged: boolean;
  /** The digest of the catalog's media fields. */
  fields: string | undefined;
}

export function laggingExport(observation: CatalogObservation): LaggingExport | undefined {
  const { index, file, media } = observation;
  if (!index || !file) return undefined;
  const plan = planExport(index.name, observation);
  const fields = media?.is === 'read' ? media.state.digest : undefined;
  return plan.do === 'push' ? { index, file, hasDiverged: plan.hasDiverged, fields } : undefined;
}

export function planExport(
  name: string,
  { file, index, damaged, media }: Pick<CatalogObservation, 'file' | 'index' | 'damaged' | 'media'>,
): ExportPlan {
  if (!file) return { do: 'nothing' };
  if (file.is === 'foreign') return { do: 'fail', problem: file.problem };
  const current = index?.scans[0];
  const mark = index?.exported?.path === file.path ? index.exported : undefined;
  const write = (reason: string): ExportPlan => {
    if (!current || damaged) return { do: 'nothing' };
    if (!file.readOnly) return { do: 'write', reason };
    if (file.isPushed) return { do: 'push', hasDiverged: false };
    const why = 'the latest scan is not exported, since the clone of `watch --git` is read-only';
    return { do: 'nothing', warning: `${why}: run ${exportElsewhere(name)}; or give \`watch\` the flag --push` };
  };

  if (file.is === 'absent') return write(mark ? `${file.path} is gone` : `to ${file.path}`);
  if (file.is === 'broken') {
    const { message, position } = file.problem;
    const otherwise = current
      ? `overwrite it with this machine's scan by ${keepLocal(name, file, ' --force')}`
      : 'delete it';
    return wait(
      `${position ? positionText(position) : file.path}: ${message}`,
      `Restore it from git, or ${otherwise}.`,
    );
  }

  const isAsAlcoveLeftIt = mark?.scan === file.scan.id;
  if (isAsAlcoveLeftIt && current && current.id !== file.scan.id) return write('a later scan');
  switch (relationOf(file.scan, current)) {
    case 'same':
      if (damaged) return { do: 'read', reason: 'the stored scan is damaged' };
      if (isAsAlcoveLeftIt && hasStaleFields(file.scan.media, media)) return write('its fields changed');
      return isAsAlcoveLeftIt ? { do: 'nothing' } : { do: 'record', reason: `${file.path} holds this scan` };
    case 'later':
      return { do: 'read', reason: current ? `${file.path} holds a later scan` : `from ${file.path}` };
    case 'older':
      if (file.isPushed) return write('a later scan');
      return wait(
        `${file.path} holds an older scan than this machine has; both are kept`,
        `${file.readOnly ? 'Push' : 'Pull'} the later file, or write it by ${keepLocal(name, file)}.`,
      );
    case 'diverged':
      if (file.isPushed && !damaged && areOfOneDisk(file.scan, current)) return { do: 'push', hasDiverged: true };
      return wait(
        `${file.path} and this machine's scan have diverged; both are kept`,
        `Take the file's by ${settleCommand(name, 'file')}, or keep this machine's by ${keepLocal(name, file, ' --force')}.`,
      );
  }
}

function areOfOneDisk(theirs: { binding?: Binding }, ours: { binding?: Binding } | undefined): boolean {
  return theirs.binding !== undefined && ours?.binding !== undefined && isSameBinding(theirs.binding, ours.binding);
}

/** Fields that came from another machine are taken in before they are replaced, and are left alone with `media` off. */
function hasStaleFields(inFile: string | undefined, media: CatalogObservation['media']): boolean {
  if (media?.is === 'off') return inFile !== undefined && inFile === media.hidden;
  if (media?.is !== 'read') return false;
  return inFile !== media.state.digest && (inFile === undefined || inFile === media.state.merged);
}

function wait(why: string, remedy: string): ExportPlan {
  return { do: 'wait', obstacle: { state: 'waiting', why, remedy } };
}

/** How to put this machine's scan in the file. In the clone of `watch --git`, `--settle local` would be refused. */
function keepLocal(name: string, file: ExportObservation, flagsForOtherCheckout = ''): string {
  return file.readOnly ? exportElsewhere(name, flagsForOtherCheckout) : settleCommand(name, 'local');
}

function settleCommand(name: string, side: 'local' | 'file'): string {
  return `\`alcove export ${shellWord(name)} --settle ${side}\``;
}

export function exportElsewhere(name: string, flags = ''): string {
  return `\`alcove export ${shellWord(name)} -o FILE${flags}\` into a checkout of your own, and push that`;
}
