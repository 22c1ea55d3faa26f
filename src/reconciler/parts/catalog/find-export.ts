import { join } from 'node:path';
import { isWithin } from '../../../base/bytes.ts';
import { problemOf } from '../../../base/error.ts';
import { resolveLocally } from '../../../base/local-path.ts';
import { type Inspection, inspectExport } from '../../../formats/catalog-export/inspect.ts';
import type { ExportMark } from '../../../store/catalog/records.ts';
import type { StoredIndex } from '../../../store/indexes.ts';
import { runJob } from '../../../workers/run-job.ts';
import type { MachineProbe } from '../../machine/probe.ts';
import { required } from '../../part.ts';
import { isInPushedClone } from '../../watch/checkout.ts';

export type ExportObservation = (Inspection | { is: 'absent' }) & {
  /** As the manifest has it. */
  path: string;
  real: string;
  stamp?: string;
  /** It lies in the clone that `watch --git` keeps. */
  readOnly: boolean;
  /** That `watch` has `--push`. */
  isPushed?: boolean;
};

/** A larger file is read by a job, so that it does not delay the other resources of the pass. */
const MAX_DIRECT_READ = 4 * 1024 * 1024;

/** The latest reading of each file, so that `watch` does not read a faulty file again in every pass. */
const readings = new Map<string, { stamp?: string; inspection: Inspection }>();

/** The note in a catalog's head that says which scan this file had when Alcove last read or wrote it. */
export function exportMark(file: ExportObservation, scanId: string): ExportMark {
  const { path, stamp } = file;
  const media = file.is === 'whole' ? file.scan.media : undefined;
  return { path, scan: scanId, stamp: required(stamp, `the stamp of ${path}`), media };
}

/** What is in a catalog's export file. The file is read only if it has changed since Alcove last read or wrote it. */
export async function findExport(
  path: string,
  index: StoredIndex | undefined,
  machine: MachineProbe,
): Promise<ExportObservation> {
  const clones = resolveLocally(join(machine.paths.data, 'clones'), machine.mounts).path;
  const inClone = isWithin(path, join(machine.paths.data, 'clones'));
  try {
    const { real, type, error, stamp, size = 0 } = await machine.probe(path);
    const readOnly = inClone || isWithin(real, clones);
    const file = { path, real, stamp, readOnly, isPushed: readOnly && isInPushedClone(machine.paths, path) };
    if (error === 'ENOENT') return { ...file, is: 'absent' };
    if (error) throw Object.assign(new Error(`${path}: ${error}`), { code: error, path });
    if (type !== 'file')
      return { ...file, is: 'foreign', problem: { code: 'not-export', message: `${path} is not a file` } };
    const mark = index?.exported;
    const current = index?.scans[0];
    if (current && mark?.path === path && mark.stamp === stamp) {
      return { ...file, is: 'whole', scan: { id: mark.scan, entries: current.entries, media: mark.media } };
    }
    const reading = readings.get(real);
    if (reading && reading.stamp === stamp) return { ...file, ...reading.inspection };
    const isQuick = size <= MAX_DIRECT_READ && !resolveLocally(real, machine.mounts).blocked;
    const inspection = isQuick
      ? inspectExport(real)
      : await runJob('inspect-export', real, { subject: path, signal: machine.signal });
    if (inspection.is !== 'foreign') readings.set(real, { stamp, inspection });
    return { ...file, ...inspection };
  } catch (error) {
    return { path, real: path, readOnly: inClone, is: 'foreign', problem: problemOf(error) };
  }
}
