// Which way a catalog's export should flow, if either. Pure.
import { positionText, type Problem } from '../../../base/error.ts';
import { shellWord } from '../../../base/quoting.ts';
import { relationOf } from '../../../store/catalog/history.ts';
import type { CatalogSeen } from './observe.ts';
import type { Obstacle } from './plan-scan.ts';

export type ExportPlan =
  | { do: 'nothing'; warning?: string }
  | { do: 'read' | 'write'; reason: string }
  /** The file holds the current scan, but the head does not know it: a crash came between the two writes. */
  | { do: 'note'; reason: string }
  /** Neither side is overwritten until the user says which. */
  | { do: 'wait'; obstacle: Obstacle }
  | { do: 'fail'; problem: Problem };

export function planExport(
  name: string,
  { file, index, damaged }: Pick<CatalogSeen, 'file' | 'index' | 'damaged'>,
): ExportPlan {
  const current = index?.scans[0];
  if (!file) return { do: 'nothing' };
  if (file.is === 'foreign') return { do: 'fail', problem: file.problem };
  const settle = (side: string): string => `\`alcove export ${shellWord(name)} --settle ${side}\``;
  const wait = (why: string, remedy: string): ExportPlan => ({
    do: 'wait',
    obstacle: { state: 'waiting', why, remedy },
  });
  const write = (reason: string): ExportPlan => {
    if (!current || damaged) return { do: 'nothing' };
    if (!file.readOnly) return { do: 'write', reason };
    const remedy = `run \`alcove export ${shellWord(name)} -o FILE\` into a checkout of your own, and push that`;
    return {
      do: 'nothing',
      warning: `the latest scan is not exported, since the clone of \`watch --git\` is read-only: ${remedy}`,
    };
  };
  if (file.is === 'absent')
    return write(index?.exported?.path === file.path ? `${file.path} is gone` : `to ${file.path}`);
  if (file.is === 'broken') {
    const { message, position } = file.problem;
    const other = current ? `, or overwrite it with this machine's scan by ${settle('local')}` : ', or delete it';
    return wait(`${position ? positionText(position) : file.path}: ${message}`, `Restore it from git${other}.`);
  }
  const marked = index?.exported?.path === file.path && index.exported.scan === file.scan.id;
  if (marked && current && current.id !== file.scan.id) return write('a later scan');
  switch (relationOf(file.scan, current)) {
    case 'same':
      if (damaged) return { do: 'read', reason: 'the stored scan is damaged' };
      return marked ? { do: 'nothing' } : { do: 'note', reason: `${file.path} holds this scan` };
    case 'later':
      return { do: 'read', reason: current ? `${file.path} holds a later scan` : `from ${file.path}` };
    case 'older':
      return wait(
        `${file.path} holds an older scan than this machine has; both are kept`,
        `Pull the later file, or write it by ${settle('local')}.`,
      );
    case 'diverged':
      return wait(
        `${file.path} and this machine's scan have diverged; both are kept`,
        `Choose one by ${settle('local')} or ${settle('file')}.`,
      );
  }
}
