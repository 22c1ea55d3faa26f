// A database's index: one snapshot of folders on this machine, which a scan replaces.
import { digest, randomId } from '../../base/digest.ts';
import { codeOf } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { counted, formatTime, parseDuration } from '../../base/quantities.ts';
import { isBare } from '../../indexers/database/bare-dirs.ts';
import type { DatabaseRules } from '../../indexers/database/rules.ts';
import { loggedEntries } from '../../store/changes/change-log.ts';
import { withDraft } from '../../store/draft.ts';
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
import { runJob } from '../../workers/run-job.ts';
import { CLOCK_SLACK_MS, type MachineProbe } from '../machine/probe.ts';
import {
  type Cause,
  CHANGED_SPEC,
  type Driver,
  type Execution,
  type Intent,
  type Part,
  required,
  type Step,
} from '../part.ts';
import { countedRescan, type Rescan, uncountedRescan } from '../rescan.ts';
import {
  awaitsFields,
  dropMediaStep,
  type MediaAction,
  type MediaObservation,
  mediaWarnings,
  observeMedia,
  planMedia,
  readMediaStep,
} from './media.ts';

export interface DatabasePartSpec {
  rules: DatabaseRules;
  refresh: string;
  media?: boolean;
  description: string;
}

interface DatabaseObservation {
  now: number;
  index?: StoredIndex;
  /** The head or the snapshot can't be read. */
  damaged: boolean;
  /** How many entries it has, with the changes that were logged since its scan. */
  entries?: number;
  /** The index that is stored under the database's former name. */
  former?: StoredIndex;
  /** A folder that was absent or empty at the last scan, and has files now. */
  filled?: string;
  media?: MediaObservation;
}

type DatabaseAction = 'index' | 'rename' | 'describe' | 'remove' | MediaAction;

/** `bare` lists the folders that were absent or empty. A scan that was imported has no such list. */
type DatabaseScanRecord = ScanRecord & { bare?: string[] };

const DAMAGED = 'its index is damaged';

export const databaseDriver: Driver<DatabasePartSpec, DatabaseObservation, DatabaseAction> = {
  sort: 'index',

  async observe({ owner, spec }, machine, intent) {
    const { paths, now } = machine;
    const observation: DatabaseObservation = { now, ...readDatabase(paths, owner.name) };
    if (intent.goal !== 'keep') return observation;
    if (!observation.index && intent.renamedFrom !== undefined) {
      const former = readDatabase(paths, intent.renamedFrom);
      if (!former.damaged) observation.former = former.index;
    }
    observation.media = observeMedia(spec.media, observation.index);
    const scan: DatabaseScanRecord | undefined = observation.index?.scans[0];
    // A live database's worker reads a folder that fills, so that calls for no scan.
    const isOnTimer = spec.refresh !== 'manual' && spec.refresh !== 'live';
    if (isOnTimer) observation.filled = await findFilledFolder(scan?.bare ?? [], machine);
    return observation;
  },

  plan({ spec }, observation, intent) {
    const { now, index, damaged, former } = observation;
    const steps: Step<DatabaseAction>[] = [];
    if (intent.goal === 'remove') {
      const reason = 'no longer declared';
      if (index || damaged) steps.push({ role: 'delete', sign: '-', action: 'remove', reason });
      return { steps, state: 'stopped', detail: reason };
    }

    const head = index ?? former;
    if (former) steps.push({ role: 'rename', sign: '~', action: 'rename', reason: `was ${former.name}` });
    if (head && head.description !== spec.description) {
      steps.push({ role: 'describe', sign: '~', action: 'describe', reason: 'description changed' });
    }
    const scan = head?.scans[0];
    const cause = causeToScan(spec, scan, observation, intent);
    if (cause) steps.push({ role: 'build', sign: head ? '~' : '+', action: 'index', long: true, ...cause });
    const media = former ? undefined : planMedia(observation.media, cause ? undefined : scan?.id);
    if (media) steps.push(media);

    if (damaged) return { steps, state: 'failed', detail: DAMAGED };
    if (!scan) return { steps, state: 'waiting', detail: 'not indexed yet' };
    const { entries = scan.entries } = observation;
    // A live database's scan may be months old. Its worker says which folders can't be read now.
    const scanWarnings = spec.refresh === 'live' ? [] : scan.warnings;
    const freshness = spec.refresh === 'live' ? 'live' : `indexed ${formatTime(scan.at)}`;
    return {
      steps,
      state: 'ready',
      detail: `${counted(entries, 'entry', 'entries')}, ${freshness}`,
      entries,
      warnings: [...scanWarnings, ...mediaWarnings(observation.media)],
      dueIn: scan.at + maxAgeOf(spec) - now,
    };
  },

  hasData: ({ index, damaged, media }) => !damaged && index?.scans[0] !== undefined && !awaitsFields(media),

  async execute(part, { action }, { index, former }, execution) {
    const { paths } = execution;
    const ref = { kind: 'Database', name: part.owner.name } as const;
    switch (action) {
      case 'index':
        return scanDatabase(part, execution);
      case 'read media':
        return readMediaStep(required(index, 'the index'), {}, execution);
      case 'drop media':
        return dropMediaStep(required(index, 'the index'), execution);
      case 'rename':
        return renameIndex(paths, required(former, 'the former index'), ref.name);
      case 'describe':
        // The head is read again, because a rename may have moved it since it was observed.
        return writeIndex({ ...required(readIndex(paths, ref), 'the index'), description: part.spec.description });
      case 'remove':
        return removeIndex(paths, ref);
    }
  },
};

function readDatabase(paths: Paths, name: string): Pick<DatabaseObservation, 'index' | 'damaged' | 'entries'> {
  try {
    const index = readIndex(paths, { kind: 'Database', name });
    if (!index?.scans[0]) return { index, damaged: false };
    const [scan] = index.scans;
    const entries = loggedEntries(snapshotFile(index.folder, scan)) ?? scan.entries;
    return { index, entries, damaged: !isScanIntact(index.folder, scan) };
  } catch (error) {
    if (codeOf(error) === 'damaged') return { damaged: true };
    throw error;
  }
}

/** The first of these folders that has files now. A share that does not answer counts as still absent. */
async function findFilledFolder(bare: string[], machine: MachineProbe): Promise<string | undefined> {
  const allFacts = await Promise.all(bare.map((folder) => machine.probe(folder).catch(() => undefined)));
  return bare.find((_folder, at) => allFacts[at] && !isBare(allFacts[at]));
}

/** How old a scan may become, in milliseconds. */
function maxAgeOf({ refresh }: DatabasePartSpec): number {
  return parseDuration(refresh) ?? Infinity;
}

function causeToScan(
  spec: DatabasePartSpec,
  scan: ScanRecord | undefined,
  { now, damaged, filled }: DatabaseObservation,
  intent: Intent,
): Cause | undefined {
  if (damaged) return { reason: DAMAGED };
  if (!scan) return { reason: 'new' };
  if (intent.goal === 'update') return { reason: 'asked for' };
  if (scan.rulesHash !== digest(spec.rules)) return CHANGED_SPEC;
  const age = now - scan.at;
  const maxAge = maxAgeOf(spec);
  if (age >= maxAge) return { reason: `older than ${spec.refresh}` };
  if (age < -CLOCK_SLACK_MS && maxAge < Infinity) return { reason: 'the clock was set back' };
  return filled ? { reason: `${filled} has files now` } : undefined;
}

function scanDatabase({ owner, spec }: Part<DatabasePartSpec>, execution: Execution): Promise<Rescan | undefined> {
  const { paths, onProgress, signal, intent } = execution;
  const { rules, description } = spec;
  const ref = { kind: 'Database', name: owner.name } as const;
  const folder = indexFolder(paths, ref);
  const { index: stored, entries: lastEntries = 0 } = readDatabase(paths, owner.name);
  const last = stored?.scans[0];
  // A forced update starts from nothing, so it forgets what is on absent disks.
  const isForced = intent.goal === 'update' && intent.force;
  const previous = last && !isForced ? snapshotFile(folder, last) : undefined;
  const record = { id: randomId(), at: Date.now(), rulesHash: digest(rules) };

  return withDraft(folder, async (output) => {
    const input = { rules, previous, output, meta: { ...ref, ...record } };
    const { kept, ...result } = await runJob('scan-database', input, {
      onProgress,
      signal,
      subject: rules.dirs.join(', '),
    });
    const index = { ...ref, folder, description, tags: [], scans: [] };
    await execution.commit(() => commitScan(index, output, { ...record, ...result }));

    if (intent.goal !== 'update' || !last) return undefined;
    if (kept === undefined) return uncountedRescan(counted(result.entries, 'entry', 'entries'), lastEntries);
    return countedRescan({ added: result.entries - kept, removed: lastEntries - kept });
  });
}
