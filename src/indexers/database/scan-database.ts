import { resolve } from 'node:path';
import { codeOf } from '../../base/error.ts';
import type { OnProgress } from '../../base/progress.ts';
import { counted } from '../../base/quantities.ts';
import { TreeWriter } from '../../store/snapshot/tree-writer.ts';
import { bareDirs } from './bare-dirs.ts';
import { DatabaseWalk } from './database-walk.ts';
import { PreviousScan } from './previous-scan.ts';
import type { DatabaseRules, ScanNotes } from './rules.ts';

const MOST_WARNINGS = 20;

/** Few enough that a slow share still reports progress, and is not taken to have hung. */
const NAMES_PER_STEP = 64;

export interface DatabaseScan {
  rules: DatabaseRules;
  /** The last snapshot's file. Without it every folder is read, and what is absent is forgotten. */
  previous?: string;
  /** The file to write. */
  output: string;
  meta?: Record<string, unknown>;
}

export interface DatabaseScanResult {
  entries: number;
  /** How many of them the previous scan listed too. Undefined if there was none that could be read. */
  kept?: number;
  warnings: string[];
  /** Those of `dirs`, and the mount points below them, that were absent, unreadable or empty. */
  bare: string[];
}

/** Blocks for as long as the file systems do, so it is run as a job. */
export async function scanDatabase(
  scan: DatabaseScan,
  onProgress: OnProgress = () => undefined,
): Promise<DatabaseScanResult> {
  const rules = { ...scan.rules, dirs: [...new Set(scan.rules.dirs.map((dir) => resolve(dir)))] };
  const previous = await PreviousScan.load(scan.previous);
  const hasPrevious = previous.depth >= 0;
  const output = await TreeWriter.create(scan.output, 'stamps');
  output.recall = (bytes) => previous.recall(bytes);
  const warnings: string[] = [];
  let omittedWarnings = 0;
  const warn = (warning: string): void => {
    if (warnings.length < MOST_WARNINGS) warnings.push(warning);
    else omittedWarnings++;
  };
  let walk: DatabaseWalk | undefined;
  try {
    walk = new DatabaseWalk(rules, previous, output, warn);
    while (walk.step(NAMES_PER_STEP)) {
      onProgress({ activity: 'scanning', done: output.entries, unit: 'entries' });
      if (output.full) await output.drain();
    }
    const notes: ScanNotes = { roots: rules.dirs, rules, mounts: walk.mounts };
    const { entries } = await output.finish({ ...scan.meta, ...notes });
    if (omittedWarnings > 0) warnings.push(`${counted(omittedWarnings, 'more folder')} could not be read`);
    const kept = hasPrevious ? walk.kept : undefined;
    return { entries, kept, warnings, bare: bareDirs(rules.dirs, walk.mounts) };
  } catch (error) {
    walk?.close();
    await output.abort();
    if (codeOf(error) !== 'damaged' || scan.previous === undefined) throw error;
    return scanDatabase({ ...scan, previous: undefined }, onProgress);
  }
}
