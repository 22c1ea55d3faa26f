// A facet import: the records that were read from a file, or from the names in a folder.
import fs from 'node:fs';
import { basename } from 'node:path';
import { digest } from '../../base/digest.ts';
import { causeOf, causeOfCode, codeOf } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { counted, formatCount } from '../../base/quantities.ts';
import type { ImportRules } from '../../indexers/import-facets.ts';
import type { CoreGames } from '../../mister/core-games.ts';
import {
  commitImport,
  hasImport,
  type ImportHead,
  readImports,
  removeImport,
  renameImport,
  stagingFile,
} from '../../store/facets/imports.ts';
import { type MatchCounts, noMatchWarning, readMatches } from '../../store/facets/matches.ts';
import { runJob } from '../../workers/run-job.ts';
import { askWorker } from '../../workers/supervise.ts';
import type { MachineProbe } from '../machine/probe.ts';
import {
  type Cause,
  CHANGED_SPEC,
  type Driver,
  type Execution,
  type Intent,
  isEnding,
  type Part,
  type PartStatus,
  required,
  type Step,
} from '../part.ts';
import { type Rescan, uncountedRescan } from '../rescan.ts';

const MATCH_TIMEOUT_MS = 10_000;
/** Raise this when a reader starts to take other records from the same file. Each file is then read again, once. */
const READER_VERSION = 3;

export interface FacetImportPartSpec {
  rules: ImportRules;
  /** The ids of the mounts that show its collection. */
  views: string[];
  /** Set if only a MisterCore shows the import. Its view is seldom mounted, so a job counts the matches instead. */
  core?: CoreGames;
}

/** A stamp that changes when the file or folder does, or else the reason why it can't be read. */
type InputObservation = { stamp: string } | { absent: string };

interface ImportObservation {
  head?: ImportHead;
  damaged: boolean;
  /** The import that is stored under the former name. */
  former?: ImportHead;
  /** Undefined when the import is to be removed. */
  input?: InputObservation;
  matches?: MatchCounts;
}

type ImportAction = 'import' | 'rename' | 'remove';

export const facetImportDriver: Driver<FacetImportPartSpec, ImportObservation, ImportAction> = {
  sort: 'facets',

  async observe({ owner, spec }, machine, intent) {
    const { paths } = machine;
    const head = headOf(paths, owner.name);
    const damaged = !head && hasImport(paths, owner.name);
    if (isEnding(intent)) return { head, damaged };
    const former =
      !head && intent.goal === 'keep' && intent.renamedFrom ? headOf(paths, intent.renamedFrom) : undefined;
    // Asking a view for its status makes it count the matches again.
    if (head) await Promise.all(spec.views.map((id) => askWorker(paths, id)));
    const input = await observeInput(spec.rules, machine, head, intent);
    return { head, damaged, former, input, matches: head && readMatches(paths, head) };
  },

  plan({ spec: { rules } }, observation, intent) {
    const { damaged, former, input, matches } = observation;
    const steps: Step<ImportAction>[] = [];
    if (intent.goal === 'remove') {
      const reason = 'no longer declared';
      if (observation.head || damaged) steps.push({ role: 'delete', sign: '-', action: 'remove', reason });
      return { steps, state: 'stopped', detail: reason };
    }

    const head = observation.head ?? former;
    if (former) steps.push({ role: 'rename', sign: '~', action: 'rename', reason: `was ${former.name}` });
    if (input && 'absent' in input) {
      if (!head) return { steps, state: 'waiting', detail: input.absent };
      const detail = `${input.absent}; its ${counted(head.records, 'record is', 'records are')} kept`;
      return { steps, state: 'offline', detail, entries: head.records };
    }
    const cause = input && causeToImport(rules, { head, damaged }, input.stamp, intent);
    if (cause) steps.push({ role: 'build', sign: head ? '~' : '+', action: 'import', long: true, ...cause });
    if (!head) return { steps, state: 'waiting', detail: 'not imported yet' };
    return { steps, ...statusOf(head, rules, matches) };
  },

  hasData: ({ head }) => head !== undefined,

  async execute(part, { action }, observation, execution) {
    const { paths } = execution;
    switch (action) {
      case 'import':
        return importFacets(part, observation, execution);
      case 'rename':
        return renameImport(paths, required(observation.former, 'the former import').name, part.owner.name);
      case 'remove':
        return removeImport(paths, part.owner.name);
    }
  },
};

function headOf(paths: Paths, name: string): ImportHead | undefined {
  return readImports(paths, { name })[0]?.head;
}

/** The schema demands one of the two. */
function inputPathOf({ file, namesIn }: ImportRules): string {
  return required(file ?? namesIn, 'a file or a folder');
}

/** The last walk of each folder. `top` is the stamp of the folder itself, and `stamp` that of all the names below it. */
const lastWalks = new Map<string, { at: number; top?: string; stamp: string | null }>();

async function observeInput(
  rules: ImportRules,
  machine: MachineProbe,
  head: ImportHead | undefined,
  intent: Intent,
): Promise<InputObservation> {
  const path = inputPathOf(rules);
  try {
    const facts = await machine.probe(path);
    if (facts.error) return { absent: `${path}: ${causeOfCode(facts.error)}` };
    if (rules.file !== undefined) return { stamp: required(facts.stamp, `the stamp of ${path}`) };
    if (facts.type !== 'dir') return { absent: `${path}: not a folder` };

    const last = lastWalks.get(path);
    const isRecent = last && intent.goal === 'keep' && last.at > (intent.observedSince ?? Infinity);
    if (isRecent && last.top === facts.stamp && head && last.stamp === head.stamp) return { stamp: head.stamp };
    // The folder has to be walked. Its own time does not change with its sub-folders, and on a FAT card it never changes.
    const at = performance.now();
    const stamp = await runJob('stamp-names', path, { subject: path, signal: machine.signal });
    lastWalks.set(path, { at, top: facts.stamp, stamp });
    return stamp === null ? { absent: `${path}: it holds no files` } : { stamp };
  } catch (error) {
    if (codeOf(error) === 'timeout') return { absent: causeOf(error) };
    throw error;
  }
}

function causeToImport(
  rules: ImportRules,
  { head, damaged }: ImportObservation,
  stamp: string,
  intent: Intent,
): Cause | undefined {
  if (!head) return { reason: damaged ? 'its records are damaged' : 'new' };
  if (intent.goal === 'update' && intent.named) return { reason: 'asked for' };
  if (head.specHash !== digest(rules)) return CHANGED_SPEC;
  if (head.stamp !== stamp) return { reason: `${basename(inputPathOf(rules))} changed` };
  const isOldReading = rules.file !== undefined && (head.readerVersion ?? 1) < READER_VERSION;
  return isOldReading ? { reason: 'read by an earlier version' } : undefined;
}

function statusOf(head: ImportHead, rules: ImportRules, matches: MatchCounts | undefined): PartStatus {
  let rows = counted(head.rows, 'row');
  if (matches) rows = `${formatCount(matches.matched)} of ${rows} match a file`;
  else if (rules.file !== undefined) rows += `, to be matched once a view of ${head.collection} is mounted`;

  const warnings = head.warnings.concat(noMatchWarning(matches) ?? []);
  const facets = head.facets.join(', ') || 'no facets';
  return { state: 'ready', detail: `${rows}; ${facets}`, entries: head.records, warnings };
}

async function importFacets(
  { owner, spec: { rules, core } }: Part<FacetImportPartSpec>,
  { head: before, input }: ImportObservation,
  execution: Execution,
): Promise<Rescan | undefined> {
  const { paths, onProgress, signal, intent } = execution;
  // This stamp was taken before the reading. So if the input changes meanwhile, the next pass reads it again.
  const stamp = required(input && 'stamp' in input ? input.stamp : undefined, 'its input');
  const head = {
    name: owner.name,
    collection: rules.collection,
    specHash: digest(rules),
    stamp,
    readerVersion: READER_VERSION,
  };
  const output = stagingFile(paths);
  try {
    await runJob('import-facets', { rules, head, output }, { onProgress, signal, subject: inputPathOf(rules) });
    await execution.commit(() => commitImport(paths, output, head));
  } finally {
    fs.rmSync(output, { force: true });
  }
  if (core) {
    // The import has succeeded either way. If the games can't be reached now, the view counts them when it is mounted.
    await runJob('match-imports', { paths, core }, { signal, stallMs: MATCH_TIMEOUT_MS }).catch(() => undefined);
  }
  if (intent.goal !== 'update' || !before) return undefined;
  const after = headOf(paths, owner.name);
  return after && uncountedRescan(counted(after.records, 'record'), before.records);
}
