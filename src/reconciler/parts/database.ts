import fs from 'node:fs';
import { sweepTemporaries, temporaryFor } from '../../base/atomic-write.ts';
import { digest, randomId } from '../../base/digest.ts';
import { codeOf } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { counted, formatTime, parseDuration } from '../../base/quantities.ts';
import type { DatabaseScanResult } from '../../indexers/database/scan-database.ts';
import type { DatabaseSpec } from '../../manifests/generated/specs.ts';
import {
  commitScan,
  indexFolder,
  isScanIntact,
  readIndex,
  removeIndex,
  renameIndex,
  type ScanRecord,
  snapshotFile,
  type StoredIndex,
  writeIndex,
} from '../../store/indexes.ts';
import { makePrivateFolder } from '../../store/json-file.ts';
import { runJob } from '../../workers/run-job.ts';
import { type Driver, type Execution, type Intent, type Part, SPEC_CHANGED, type Step } from '../part.ts';
import { filledDir } from './filled-dir.ts';

export interface DatabasePartSpec {
  rules: Omit<DatabaseSpec, 'refresh'>;
  refresh: string;
  description: string;
}

export interface SeenDatabase {
  now: number;
  index?: StoredIndex;
  /** The head or the snapshot can't be read. */
  damaged: boolean;
  /** The data of the name that the database had before. */
  former?: StoredIndex;
  /** A folder that gave the last scan nothing, and holds something now. */
  filled?: string;
}

/** An imported scan does not say which folders were bare. */
type DatabaseScanRecord = ScanRecord & Partial<DatabaseScanResult>;

/** A scan dated further ahead than this shows that the clock was wrong, then or now. */
const CLOCK_SLACK_MS = 60_000;

/** A scan's garbage is short-lived, and V8's usual nursery would add 30 MB to its peak. */
const SMALL_NURSERY = ['--max-semi-space-size=4'];

export const databaseDriver: Driver<DatabasePartSpec, SeenDatabase> = {
  sort: 'index',

  async observe({ owner, spec }, machine, intent) {
    const { paths, now } = machine;
    const own = readDatabase(paths, owner.name);
    const formerName = intent.goal === 'keep' && !own.index ? intent.renamedFrom : undefined;
    const former = formerName === undefined ? undefined : readDatabase(paths, formerName);
    const scan: DatabaseScanRecord | undefined = own.index?.scans[0];
    const isAutomatic = intent.goal === 'keep' && spec.refresh !== 'manual';
    const filled = isAutomatic ? await filledDir(scan?.bare ?? [], machine) : undefined;
    return { now, ...own, former: former?.damaged ? undefined : former?.index, filled };
  },

  plan({ spec }, { now, index, damaged, former, filled }, intent) {
    if (intent.goal === 'remove') {
      const steps: Step[] = index || damaged ? [{ sign: '-', action: 'remove', reason: 'no longer declared' }] : [];
      return { steps, state: 'stopped', detail: 'no longer declared' };
    }
    const head = index ?? former;
    const scan = damaged ? undefined : head?.scans[0];
    const age = now - (scan?.at ?? now);
    const life = parseDuration(spec.refresh) ?? Infinity;
    const steps: Step[] = [];
    if (former) steps.push({ sign: '~', action: 'rename', reason: `was ${former.name}` });
    if (head && head.description !== spec.description)
      steps.push({ sign: '~', action: 'describe', reason: 'description changed' });
    const reason = damaged
      ? 'its index is damaged'
      : (reasonToScan(spec, scan, intent, age, life) ?? (filled && `${filled} has files now`));
    if (reason) steps.push({ sign: head ? '~' : '+', action: 'index', reason, long: true });
    if (!scan)
      return {
        steps,
        state: damaged ? 'failed' : 'waiting',
        detail: damaged ? 'its index is damaged' : 'not indexed yet',
      };
    const detail = `${counted(scan.entries, 'entry', 'entries')}, indexed ${formatTime(scan.at)}`;
    return {
      steps,
      state: 'ready',
      detail,
      entries: scan.entries,
      warnings: scan.warnings,
      dueIn: life - age,
      usable: !former,
    };
  },

  async execute(part, { action }, { former }, execution) {
    const { paths } = execution;
    const ref = { kind: 'Database', name: part.owner.name } as const;
    if (action === 'remove') removeIndex(paths, ref);
    else if (action === 'rename') renameIndex(paths, former!, ref.name);
    else if (action === 'describe') writeIndex({ ...readIndex(paths, ref)!, description: part.spec.description });
    else await scan(part, execution);
  },
};

function readDatabase(paths: Paths, name: string): Pick<SeenDatabase, 'index' | 'damaged'> {
  try {
    const index = readIndex(paths, { kind: 'Database', name });
    const scan = index?.scans[0];
    return { index, damaged: scan !== undefined && !isScanIntact(index!.folder, scan) };
  } catch (error) {
    if (codeOf(error) === 'damaged') return { damaged: true };
    throw error;
  }
}

function reasonToScan(
  spec: DatabasePartSpec,
  scan: ScanRecord | undefined,
  intent: Intent,
  age: number,
  life: number,
): string | undefined {
  if (!scan) return 'new';
  if (intent.goal === 'update') return 'asked for';
  if (scan.rulesHash !== digest(spec.rules)) return SPEC_CHANGED;
  if (age >= life) return `older than ${spec.refresh}`;
  return age < -CLOCK_SLACK_MS && life < Infinity ? 'the clock was set back' : undefined;
}

async function scan({ owner, spec }: Part<DatabasePartSpec>, execution: Execution): Promise<void> {
  const { paths, onProgress, signal, intent } = execution;
  const ref = { kind: 'Database', name: owner.name } as const;
  const folder = indexFolder(paths, ref);
  // A forced update starts from nothing, and so forgets what is on absent disks.
  const last = intent.goal === 'update' && intent.force ? undefined : readDatabase(paths, owner.name).index?.scans[0];
  const record = { id: randomId(), at: Date.now(), rulesHash: digest(spec.rules) };
  makePrivateFolder(folder);
  sweepTemporaries(folder);
  const output = temporaryFor(snapshotFile(folder, record));
  try {
    const input = {
      rules: spec.rules,
      previous: last && snapshotFile(folder, last),
      output,
      meta: { ...ref, ...record },
    };
    const subject = spec.rules.dirs.join(', ');
    const result = await runJob<DatabaseScanResult>('scan-database', input, {
      onProgress,
      signal,
      subject,
      nodeFlags: SMALL_NURSERY,
    });
    const index = { ...ref, folder, description: spec.description, tags: [], scans: [] };
    await execution.commit(() => commitScan(index, output, { ...record, ...result }));
  } finally {
    fs.rmSync(output, { force: true });
  }
}
