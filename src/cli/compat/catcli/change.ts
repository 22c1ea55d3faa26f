// The verbs that write the user's catalog file.
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { sweepTemporaries, temporaryFor } from '../../../base/atomic-write.ts';
import { fromBytes, fsPath } from '../../../base/bytes.ts';
import { AlcoveError } from '../../../base/error.ts';
import { realPath } from '../../../base/real-path.ts';
import { runtimeFolder } from '../../../base/runtime-folder.ts';
import type { Storage } from '../../../formats/catcli/storage.ts';
import type { ScanOrder, ScanOutcome } from '../../../indexers/catalog/scan-folder.ts';
import { snapshotFile } from '../../../store/indexes.ts';
import { makePrivateFolder } from '../../../store/json-file.ts';
import { runJob } from '../../../workers/run-job.ts';
import type { Context } from '../../command.ts';
import { runEditor } from '../../editing/editor.ts';
import { confirm } from './ask.ts';
import { type CopiedStorage, type Copy, entriesIn, openCopy, saveChange } from './copy.ts';
import type { Options } from './options.ts';

export interface Session extends Context {
  file: string;
  copy: Copy;
  options: Options;
}

export async function index([name = '', path = '']: string[], session: Session): Promise<void> {
  const { copy, options, terminal } = session;
  const isTaken = copy.storages.some((storage) => storage.name === name);
  if (isTaken && !confirm(`Overwrite storage "${name}"`, terminal))
    return terminal.note(`storage named "${name}" already exists`);
  await scanInto(checkedName(name), path, { description: options.meta.join(', ') }, session);
}

export async function update([name = '', path = '']: string[], session: Session): Promise<void> {
  const known = storageNamed(name, session);
  if (known) await scanInto(name, path, known, session);
}

export async function remove([name = '']: string[], session: Session): Promise<void> {
  if (!storageNamed(name, session)) return;
  // Of two with one name, the older goes.
  const change = (storages: Storage[]): Storage[] =>
    storages.filter((_, at) => at !== storages.findIndex((each) => each.name === name));
  if (await save(change, session)) session.terminal.line(session.terminal.show(`Storage "${name}" deleted`));
}

export async function rename([name = '', newName = '']: string[], session: Session): Promise<void> {
  if (!storageNamed(name, session)) return;
  if (newName !== name && session.copy.storages.some((each) => each.name === newName))
    throw new AlcoveError('refused', `storage named "${newName}" already exists`);
  if (await save(amended(name, { name: checkedName(newName) }), session))
    session.terminal.line(session.terminal.show(`Storage "${name}" renamed to "${newName}"`));
}

export async function edit([name = '']: string[], session: Session): Promise<void> {
  const storage = storageNamed(name, session);
  if (!storage) return;
  const note = temporaryFor(join(runtimeFolder(session.paths), 'meta'));
  fs.writeFileSync(note, `${storage.description}\n`, { mode: 0o600 });
  try {
    const failure = await runEditor(note, { EDITOR: session.env.EDITOR || 'vim' });
    if (failure) throw new AlcoveError('refused', failure, { remedy: 'Nothing was changed.' });
    const description = fromBytes(fs.readFileSync(note)).trim();
    if (await save(amended(name, { description }), session))
      session.terminal.line(session.terminal.show(`Storage "${name}" edited`));
  } finally {
    fs.rmSync(note, { force: true });
  }
}

/** Any save writes the true totals. */
export async function fixSizes(_args: string[], session: Session): Promise<void> {
  if (await save((storages) => storages, session)) session.terminal.line('sizes fixed');
}

/** An unset variable in a script would make a storage that no path can name. */
function checkedName(name: string): string {
  if (name === '') throw new AlcoveError('usage', "a storage's name can't be empty");
  return name;
}

function storageNamed(name: string, { copy, terminal }: Session): CopiedStorage | undefined {
  const storage = copy.storages.findLast((each) => each.name === name);
  if (!storage) terminal.error({ code: 'not-found', message: `storage named "${name}" does not exist` });
  return storage;
}

/** Changes the latest storage of that name. */
function amended(name: string, changes: Partial<Storage>): (storages: Storage[]) => Storage[] {
  return (storages) =>
    storages.map((each) =>
      each === storages.findLast((other) => other.name === name) ? { ...each, ...changes } : each,
    );
}

async function scanInto(
  name: string,
  path: string,
  known: Pick<Storage, 'description'> & Partial<CopiedStorage>,
  session: Session,
): Promise<void> {
  const { copy, options, terminal } = session;
  const root = realPath(resolve(path));
  makePrivateFolder(copy.paths.data);
  sweepTemporaries(copy.paths.data);
  const order: ScanOrder = {
    root,
    output: temporaryFor(join(copy.paths.data, 'scan')),
    previous: known.index && snapshotFile(known.index.folder, known.index.scans[0]!),
    hash: options.hash ? 'md5' : 'none',
    archives: options.archive || Boolean(known.hasMembers),
    ignore: [],
  };
  try {
    const { scan } = await runJob<ScanOutcome>('scan-catalog', order, {
      subject: root,
      onProgress: (progress) => terminal.progress(name, progress),
    });
    terminal.progress(name, undefined);
    for (const warning of scan.warnings) terminal.warn(warning);
    // An empty mount point must not wipe the record of its disk.
    if (scan.entries === 0) return terminal.warn(`${root} is empty, so nothing was saved`);
    terminal.line(`${known.index ? 'Updated' : 'Indexed'} ${scan.entries} file(s)`);
    const { free, total, at } = scan;
    const storage = {
      name,
      description: known.description,
      free,
      total,
      indexedAt: at / 1000,
      entries: () => entriesIn(order.output),
    };
    const isAgreed = copy.storages.some((each) => each.name === name);
    await save(
      (storages) =>
        isAgreed && storages.some((each) => each.name === name)
          ? amended(name, storage)(storages)
          : [...storages, storage],
      session,
    );
  } finally {
    fs.rmSync(order.output, { force: true });
  }
}

async function save(change: (storages: Storage[]) => Storage[], session: Session): Promise<boolean> {
  const { file, options, terminal } = session;
  if (!options.force && fs.existsSync(fsPath(file)) && !confirm(`Update catalog "${options.catalog}"`, terminal)) {
    terminal.line('Catalog not saved');
    return false;
  }
  await saveChange(file, session, change);
  // A mount of the catalog shows the change at once.
  await openCopy(file, session);
  return true;
}
