import { join } from 'node:path';
import { isWithin } from '../../../base/bytes.ts';
import { problemOf } from '../../../base/error.ts';
import { resolveLocally } from '../../../base/local-path.ts';
import { type Inspection, inspectExport } from '../../../formats/catalog-export/inspect.ts';
import type { StoredIndex } from '../../../store/indexes.ts';
import { runJob } from '../../../workers/run-job.ts';
import type { MachineProbe } from '../../machine/probe.ts';

export type ExportObservation = (Inspection | { is: 'absent' }) & {
  /** As the manifest has it. */
  path: string;
  real: string;
  stamp?: string;
  /** It lies in the clone that `watch --git` keeps. */
  readOnly: boolean;
};

/** Past this size a reading would hold up the other resources of a pass. */
const READ_IN_PROCESS = 4 * 1024 * 1024;

/** The latest reading of each file, so that `watch` reads a faulty one once and not on every pass. */
const readings = new Map<string, { stamp: string; inspection: Inspection }>();

/** What is in a catalog's export file. It is read only if it is not as Alcove last left it. */
export async function findExport(
  path: string,
  index: StoredIndex | undefined,
  machine: MachineProbe,
): Promise<ExportObservation> {
  const clones = resolveLocally(join(machine.paths.data, 'clones'), machine.mounts).path;
  const inClone = isWithin(path, join(machine.paths.data, 'clones'));
  try {
    const { real, type, error, stamp, size = 0 } = await machine.probe(path);
    const place = { path, real, stamp, readOnly: inClone || isWithin(real, clones) };
    if (error === 'ENOENT') return { ...place, is: 'absent' };
    if (error) throw Object.assign(new Error(`${path}: ${error}`), { code: error, path });
    if (type !== 'file')
      return { ...place, is: 'foreign', problem: { code: 'not-export', message: `${path} is not a file` } };
    const [mark, current] = [index?.exported, index?.scans[0]];
    if (current && mark?.path === path && mark.stamp === stamp) {
      return { ...place, is: 'whole', scan: { id: mark.scan, entries: current.entries } };
    }
    if (readings.get(real)?.stamp === stamp) return { ...place, ...readings.get(real)!.inspection };
    const quick = size <= READ_IN_PROCESS && !resolveLocally(real, machine.mounts).blocked;
    const inspection = quick
      ? inspectExport(real)
      : await runJob<Inspection>('inspect-export', real, { subject: path });
    if (inspection.is !== 'foreign') readings.set(real, { stamp: stamp!, inspection });
    return { ...place, ...inspection };
  } catch (error) {
    return { path, real: path, readOnly: inClone, is: 'foreign', problem: problemOf(error) };
  }
}
