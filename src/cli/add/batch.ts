import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { AlcoveError } from '../../base/error.ts';
import { counted } from '../../base/quantities.ts';
import { labelOf } from '../../base/resource-ref.ts';
import type { Edits } from '../../manifests/edit.ts';
import { readDeclared } from '../../reconciler/desired/declare.ts';
import { reconcile } from '../../reconciler/reconcile.ts';
import { readIndex } from '../../store/indexes.ts';
import type { Context } from '../command.ts';
import { saveIfValid } from '../editing/apply-edits.ts';
import { printReport, reconcileAloud } from '../reconciling/print-report.ts';
import { isTerminal } from '../terminal.ts';
import { nextName } from './batch-names.ts';
import { lookAtDrive } from './drive.ts';

const POLL_MS = 1000;

export interface Batch {
  /** A name with `{n}` in it. */
  pattern: string;
  /** Where each disc is mounted. Absolute. */
  path: string;
  /** Writes the manifest of one more catalog, and applies it. */
  declare(name: string): Promise<unknown>;
  /** The names of the catalogs that are declared. */
  taken: string[];
}

/** Catalogs disc after disc, until the user says `q` or standard input ends. Returns the exit code. */
export async function addBatch(batch: Batch, context: Context): Promise<number> {
  const { paths, terminal } = context;
  if (!/\{n+\}/.test(batch.pattern)) {
    throw new AlcoveError('usage', `--batch needs {n} in the name, and "${batch.pattern}" has none`, {
      remedy: "Try 'dvd-{n}'.",
    });
  }
  const taken = new Set(batch.taken);
  const answers = createInterface({ input: process.stdin, terminal: false })[Symbol.asyncIterator]();
  let answer = answers.next();
  let [added, failed] = [0, false];
  for (;;) {
    const drive = await lookAtDrive(batch.path, paths);
    if (drive.obstacle === undefined) {
      failed = !(await addDisc(nextName(batch.pattern, taken, paths), batch, taken, context));
      if (!failed) added++;
    } else terminal.note(drive.obstacle);
    terminal.note(`Put in the disc for ${nextName(batch.pattern, taken, paths)} and press Enter, or type q to stop.`);
    const stop = new AbortController();
    const typed = await Promise.race([
      answer,
      ...(isTerminal(0) ? [newDisc(batch.path, drive.connection, context, stop.signal)] : []),
    ]);
    stop.abort();
    if (typed === undefined) continue;
    if (typed.done || /^\s*(q|quit|n|no)\s*$/i.test(typed.value)) break;
    answer = answers.next();
  }
  terminal.note(`${counted(added, 'disc')} catalogued.`);
  return failed ? 1 : 0;
}

/** Applies a disc's manifest without saying who waits: this disc is scanned next, and the others are in their cases. */
export async function applyForDisc(context: Context, path: string, edits: Edits, json = false): Promise<number> {
  const { paths, terminal } = context;
  if (!saveIfValid(context, path, edits, json)) return 1;
  const report = await reconcile(
    paths,
    { goal: 'apply', declared: readDeclared(paths, path).declared },
    { progress: (owner, progress) => terminal.progress(labelOf(owner), progress) },
  );
  const changes = report.changes.filter(({ action }) => action !== 'describe');
  return changes.length + report.errors.length > 0
    ? printReport(terminal, { ...report, changes, waiting: [] }, json)
    : 0;
}

async function addDisc(name: string, batch: Batch, taken: Set<string>, context: Context): Promise<boolean> {
  const isScanned = (): boolean => readIndex(context.paths, { kind: 'Catalog', name })?.scans[0] !== undefined;
  if (!taken.has(name)) await batch.declare(name);
  taken.add(name);
  // Only the first catalog of a drive is scanned by being declared.
  if (!isScanned())
    await reconcileAloud(context, { goal: 'update', selectors: [`Catalog/${name}`], source: batch.path }, false);
  return isScanned();
}

/** Spares a person the key, once a disc that is not yet catalogued has been mounted. */
async function newDisc(
  path: string,
  last: string | undefined,
  { paths }: Context,
  signal: AbortSignal,
): Promise<undefined> {
  while (!signal.aborted) {
    await sleep(POLL_MS);
    const drive = signal.aborted ? undefined : await lookAtDrive(path, paths);
    if (drive && drive.obstacle === undefined && drive.connection !== last) return;
  }
}
