import fs from 'node:fs';
import { basename } from 'node:path';
import { digest } from '../../base/digest.ts';
import { causeOf, causeOfCode, codeOf } from '../../base/error.ts';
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
import { type MatchCounts, readMatches } from '../../store/facets/matches.ts';
import { runJob } from '../../workers/run-job.ts';
import { askWorker } from '../../workers/supervise.ts';
import { type Driver, type Intent, SPEC_CHANGED, type Step, type Verdict } from '../part.ts';
import type { MachineProbe } from '../machine/probe.ts';

const MATCH_TIMEOUT_MS = 10_000;

export interface FacetImportPartSpec {
  rules: ImportRules;
  /** The ids of the mounts that show its collection. */
  views: string[];
  /** Where only a MisterCore shows it, whose view is seldom mounted. */
  core?: CoreGames;
}

/** What the file or the folder looks like now, or why it can't be read. */
type Source = { stamp: string } | { absent: string };

export interface SeenFacetImport {
  head?: ImportHead;
  damaged: boolean;
  /** The records of the name that the import had before. */
  former?: ImportHead;
  source?: Source;
  matches?: MatchCounts;
}

export const facetImportDriver: Driver<FacetImportPartSpec, SeenFacetImport> = {
  sort: 'facets',

  async observe({ owner, spec }, machine, intent) {
    const { paths } = machine;
    const headOf = (name: string): ImportHead | undefined => readImports(paths, { name })[0]?.head;
    const head = headOf(owner.name);
    const damaged = !head && hasImport(paths, owner.name);
    if (intent.goal === 'remove' || intent.goal === 'stop') return { head, damaged };
    const former = !head && intent.goal === 'keep' && intent.renamedFrom ? headOf(intent.renamedFrom) : undefined;
    // A view counts the matches afresh when it is asked how it is.
    if (head) await Promise.all(spec.views.map((id) => askWorker(paths, id)));
    return {
      head,
      damaged,
      former,
      source: await lookAt(spec.rules, machine, head, intent),
      matches: head && readMatches(paths, head),
    };
  },

  plan({ spec: { rules } }, seen, intent) {
    const { damaged, former, source } = seen;
    if (intent.goal === 'remove') {
      const steps: Step[] = seen.head || damaged ? [{ sign: '-', action: 'remove', reason: 'no longer declared' }] : [];
      return { steps, state: 'stopped', detail: 'no longer declared' };
    }
    const head = seen.head ?? former;
    const steps: Step[] = former ? [{ sign: '~', action: 'rename', reason: `was ${former.name}` }] : [];
    if (source && 'absent' in source) {
      const detail = head
        ? `${source.absent}; its ${counted(head.records, 'record is', 'records are')} kept`
        : source.absent;
      return { steps, state: head ? 'offline' : 'waiting', detail, usable: Boolean(head), entries: head?.records };
    }
    const reason =
      source && (damaged && !head ? 'its records are damaged' : reasonToRead(rules, head, source.stamp, intent));
    if (reason) steps.push({ sign: head ? '~' : '+', action: 'import', reason, long: true });
    return head
      ? { steps, ...describe(head, rules, seen.matches) }
      : { steps, state: 'waiting', detail: 'not imported yet' };
  },

  async execute({ owner, spec: { rules, core } }, { action }, { former, source }, execution) {
    const { paths, onProgress, signal } = execution;
    if (action === 'remove') return removeImport(paths, owner.name);
    if (action === 'rename') return renameImport(paths, former!.name, owner.name);
    const output = stagingFile(paths);
    // The stamp is the one from before the reading, so a change made meanwhile is read at the next pass.
    const head = { name: owner.name, collection: rules.collection, specHash: digest(rules), ...source };
    try {
      const subject = rules.file ?? rules.namesIn;
      await runJob('import-facets', { rules, head, output }, { onProgress, signal, subject });
      await execution.commit(() => commitImport(paths, output, head));
    } finally {
      fs.rmSync(output, { force: true });
    }
    // The import is done. If the games can't be reached now, the view counts when it is mounted.
    if (core)
      await runJob('match-imports', { paths, core }, { signal, stallMs: MATCH_TIMEOUT_MS }).catch(() => undefined);
  },
};

/** By folder, what the last walk of it found, and when. */
const walks = new Map<string, { at: number; top?: string; stamp: string | null }>();

async function lookAt(
  { file, namesIn }: ImportRules,
  machine: MachineProbe,
  head: ImportHead | undefined,
  intent: Intent,
): Promise<Source> {
  const path = (file ?? namesIn)!;
  try {
    const facts = await machine.probe(path);
    if (facts.error) return { absent: `${path}: ${causeOfCode(facts.error)}` };
    if (file !== undefined) return { stamp: facts.stamp! };
    if (facts.type !== 'dir') return { absent: `${path}: not a folder` };
    const last = walks.get(path);
    const isRecent = last && intent.goal === 'keep' && last.at > (intent.seenSince ?? Infinity);
    if (isRecent && last.top === facts.stamp && head && last.stamp === head.stamp) return { stamp: head.stamp };
    // A folder's own time shows nothing of its sub-folders, and on a FAT card nothing at all.
    const at = performance.now();
    const stamp = await runJob<string | null>('stamp-names', path, { subject: path });
    walks.set(path, { at, top: facts.stamp, stamp });
    return stamp === null ? { absent: `${path}: it holds no files` } : { stamp };
  } catch (error) {
    if (codeOf(error) === 'timeout') return { absent: causeOf(error) };
    throw error;
  }
}

function reasonToRead(
  rules: ImportRules,
  head: ImportHead | undefined,
  stamp: string,
  intent: Intent,
): string | undefined {
  if (!head) return 'new';
  if (intent.goal === 'update' && intent.named) return 'asked for';
  if (head.specHash !== digest(rules)) return SPEC_CHANGED;
  return head.stamp === stamp ? undefined : `${basename((rules.file ?? rules.namesIn)!)} changed`;
}

function describe(head: ImportHead, rules: ImportRules, matches: MatchCounts | undefined): Omit<Verdict, 'steps'> {
  const rows = counted(head.rows, 'row');
  const matched = matches
    ? `${formatCount(matches.matched)} of ${rows} match a file`
    : `${rows}${rules.file === undefined ? '' : `, to be matched once a view of ${head.collection} is mounted`}`;
  const lost = matches?.matched === 0 && matches.example !== undefined;
  const hint = lost
    ? [`No row names a file in ${matches.source}; the first is "${matches.example}". Check \`key\`.`]
    : [];
  return {
    state: 'ready',
    detail: `${matched}; ${head.facets.join(', ') || 'no facets'}`,
    entries: head.records,
    warnings: [...head.warnings, ...hint],
  };
}
