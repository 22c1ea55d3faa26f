// The dialogue of `add --batch`.
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import type { AddInput } from '../../app/editing/add.ts';
import { DiscBatch } from '../../app/editing/disc-batch.ts';
import { counted } from '../../base/quantities.ts';
import type { Context } from '../command.ts';
import { printReport } from '../reconciling/print-report.ts';
import { isTerminal } from '../terminal.ts';

const POLL_MS = 1000;
const QUIT = /^\s*(q|quit|n|no)\s*$/i;

/** Catalogs disc after disc, until the user says `q` or standard input ends. Returns the exit code. */
export async function addBatch(input: AddInput, json: boolean, context: Context): Promise<number> {
  const { terminal } = context;
  const batch = new DiscBatch(input, context);
  const lines = createInterface({ input: process.stdin, terminal: false })[Symbol.asyncIterator]();
  let nextLine = lines.next();
  let added = 0;
  let hasLastDiscFailed = false;
  for (;;) {
    const drive = await batch.lookAtDrive();
    if (drive.obstacle === undefined) {
      const isScanned = await batch.addDisc((report) => printReport(terminal, report, json));
      hasLastDiscFailed = !isScanned;
      if (isScanned) added++;
    } else {
      terminal.note(drive.obstacle);
    }

    terminal.note(`Put in the disc for ${batch.nextName()} and press Enter, or type q to stop.`);
    const polling = new AbortController();
    // A person need not press Enter if the next disc is mounted by itself.
    const discChanges = isTerminal(0) ? [untilNewDisc(batch, drive.connection, polling.signal)] : [];
    const line = await Promise.race([nextLine, ...discChanges]);
    polling.abort();
    if (line === undefined) continue;
    if (line.done || QUIT.test(line.value)) break;
    nextLine = lines.next();
  }
  terminal.note(`${counted(added, 'disc')} catalogued.`);
  return hasLastDiscFailed ? 1 : 0;
}

async function untilNewDisc(
  batch: DiscBatch,
  lastConnection: string | undefined,
  signal: AbortSignal,
): Promise<undefined> {
  for (;;) {
    await sleep(POLL_MS);
    if (signal.aborted) return;
    const { obstacle, connection } = await batch.lookAtDrive();
    if (obstacle === undefined && connection !== lastConnection) return;
  }
}
