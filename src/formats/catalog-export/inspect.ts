import { AlcoveError, type Problem, problemOf } from '../../base/error.ts';
import type { ExportedScan } from './header.ts';
import { ExportReader } from './read.ts';

export type Inspection =
  | {
      is: 'whole';
      scan: Pick<ExportedScan, 'id' | 'ancestors' | 'entries' | 'media'> &
        Partial<Pick<ExportedScan, 'at' | 'binding'>>;
    }
  /** An export that can't be trusted. */
  | { is: 'broken'; problem: Problem }
  /** Not an export, or not one that can be read here. It is never overwritten. */
  | { is: 'foreign'; problem: Problem };

export function alteredError(file: string): AlcoveError {
  return new AlcoveError('bad-input', 'the export was edited or merged after it was written', { position: { file } });
}

/** Reads a whole file to tell what it is, at the speed of hashing it. */
export function inspectExport(file: string, onBatch?: () => void): Inspection {
  const reader = new ExportReader(file);
  try {
    const batches = reader.batches(false);
    while (!batches.next().done) onBatch?.();
    if (reader.altered) throw alteredError(file);
    const { id, ancestors, entries, media, at, binding } = reader.scan;
    return { is: 'whole', scan: { id, ancestors, entries, media, at, binding } };
  } catch (error) {
    const problem = problemOf(error);
    return { is: problem.code === 'bad-input' ? 'broken' : 'foreign', problem };
  }
}
