// The verbs of catcli that write the user's catalog file. Each returns whether it saved the file.
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { temporaryFor } from '../../../base/atomic-write.ts';
import { fromBytes, fsPath, realPath } from '../../../base/bytes.ts';
import { AlcoveError } from '../../../base/error.ts';
import { runtimeFolder } from '../../../base/runtime-folder.ts';
import type { Storage } from '../../../formats/catcli/storage.ts';
import { withDraft } from '../../../store/draft.ts';
import { runJob } from '../../../workers/run-job.ts';
import type { OperationContext } from '../../operation.ts';
import { readEntries } from '../../transfer/export/catalog-text.ts';
import { withProgress } from '../../transfer/progress.ts';
import type { Mirror, MirroredStorage } from './mirror.ts';
import { rewriteCatalogFile, type StorageChange } from './rewrite.ts';

/** catcli talks to its user in the middle of a change. The front end does the talking. */
export interface Dialog {
  /** Whether a new scan may take the place of the storage of that name. */
  mayOverwrite(storage: string): boolean;
  /** Whether the catalog file may be replaced. */
  maySave(): boolean;
  /** Is told of a finished scan, before the user is asked whether to save it. */
  scanned(scan: { entries: number; isUpdate: boolean }): void;
  /** Lets the user edit a text file. Returns why that failed, if it did. */
  editFile(file: string): Promise<string | undefined>;
}

export interface ChangeContext extends OperationContext {
  mirror: Mirror;
  dialog: Dialog;
}

export interface ScanRequest {
  name: string;
  folder: string;
  hash: boolean;
  archives: boolean;
}

export async function indexStorage(
  request: ScanRequest,
  description: string,
  context: ChangeContext,
): Promise<boolean> {
  const { name } = request;
  if (hasStorage(context.mirror.storages, name) && !context.dialog.mayOverwrite(name)) {
    context.emit({ type: 'note', text: `storage named "${name}" already exists` });
    return false;
  }
  checkName(name);
  return scanAndSave(request, { description }, context);
}

export async function updateStorage(request: ScanRequest, context: ChangeContext): Promise<boolean> {
  const previous = findStorage(request.name, context);
  if (!previous) return false;
  return scanAndSave(request, { description: previous.description, previous }, context);
}

/** Of two storages with one name, the older is removed. */
export async function removeStorage(name: string, context: ChangeContext): Promise<boolean> {
  if (!findStorage(name, context)) return false;
  return save((storages) => {
    const oldest = storages.find((storage) => storage.name === name);
    return storages.filter((storage) => storage !== oldest);
  }, context);
}

export async function renameStorage(name: string, newName: string, context: ChangeContext): Promise<boolean> {
  if (!findStorage(name, context)) return false;
  if (newName !== name && hasStorage(context.mirror.storages, newName)) {
    throw new AlcoveError('refused', `storage named "${newName}" already exists`);
  }
  checkName(newName);
  return save((storages) => amendLatest(storages, name, { name: newName }), context);
}

export async function editDescription(name: string, context: ChangeContext): Promise<boolean> {
  const storage = findStorage(name, context);
  if (!storage) return false;
  const textFile = temporaryFor(join(runtimeFolder(context.paths), 'meta'));
  fs.writeFileSync(textFile, `${storage.description}\n`, { mode: 0o600 });
  try {
    const failure = await context.dialog.editFile(textFile);
    if (failure) throw new AlcoveError('refused', failure, { remedy: 'Nothing was changed.' });
    const description = fromBytes(fs.readFileSync(textFile)).trim();
    return await save((storages) => amendLatest(storages, name, { description }), context);
  } finally {
    fs.rmSync(textFile, { force: true });
  }
}

/** Every save writes the true totals, so there is nothing else to change. */
export function fixSizes(context: ChangeContext): Promise<boolean> {
  return save((storages) => storages, context);
}

/** An unset variable in a script would make a storage that no path can name. */
function checkName(name: string): void {
  if (name === '') throw new AlcoveError('usage', "a storage's name can't be empty");
}

function hasStorage(storages: Storage[], name: string): boolean {
  return storages.some((storage) => storage.name === name);
}

/** The latest storage of that name. If there is none, that is reported but not thrown, since catcli then exits with 0. */
function findStorage(name: string, { mirror, emit }: ChangeContext): MirroredStorage | undefined {
  const storage = mirror.storages.findLast((each) => each.name === name);
  if (storage) return storage;
  emit({ type: 'problem', problem: { code: 'not-found', message: `storage named "${name}" does not exist` } });
  return undefined;
}

function amendLatest(storages: Storage[], name: string, changes: Partial<Storage>): Storage[] {
  const latest = storages.findLast((storage) => storage.name === name);
  return storages.map((storage) => (storage === latest ? { ...storage, ...changes } : storage));
}

async function scanAndSave(
  { name, folder, hash, archives }: ScanRequest,
  { description, previous }: { description: string; previous?: MirroredStorage },
  context: ChangeContext,
): Promise<boolean> {
  const { mirror, dialog, emit, signal } = context;
  const root = realPath(resolve(context.cwd, folder));
  return withDraft(mirror.paths.data, async (draft) => {
    const { scan } = await withProgress(name, context, (onProgress) =>
      runJob(
        'scan-catalog',
        {
          root,
          output: draft,
          previous: previous?.snapshotFile,
          hash: hash ? 'md5' : 'none',
          archives: archives || Boolean(previous?.hasMembers),
          ignore: [],
        },
        { subject: root, onProgress, signal },
      ),
    );
    for (const text of scan.warnings) emit({ type: 'warning', text });
    // An empty mount point must not wipe the record of its disk.
    if (scan.entries === 0) {
      emit({ type: 'warning', text: `${root} is empty, so nothing was saved` });
      return false;
    }
    dialog.scanned({ entries: scan.entries, isUpdate: previous !== undefined });
    const { free, total, at } = scan;
    const storage = { name, description, free, total, indexedAt: at / 1000, entries: () => readEntries(draft) };
    // A storage of this name that another command has added meanwhile is kept: the user has not agreed to lose it.
    const mayReplace = hasStorage(mirror.storages, name);
    return save((storages) => {
      const replaces = mayReplace && hasStorage(storages, name);
      return replaces ? amendLatest(storages, name, storage) : [...storages, storage];
    }, context);
  });
}

async function save(change: StorageChange, context: ChangeContext): Promise<boolean> {
  const { file } = context.mirror;
  if (fs.existsSync(fsPath(file)) && !context.dialog.maySave()) return false;
  await rewriteCatalogFile(file, change, context);
  return true;
}
