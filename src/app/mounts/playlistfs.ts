// What `playlistfs` needs besides the mount itself.
import fs from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { writeAtomic } from '../../base/atomic-write.ts';
import { fsPath } from '../../base/bytes.ts';
import { digest } from '../../base/digest.ts';
import { AlcoveError, causeOf } from '../../base/error.ts';
import { RUNTIME_FILE_MODE, runtimeFolder } from '../../base/runtime-folder.ts';
import { gather } from '../../fs/views/playlist/gather.ts';
import { makeResource } from '../../manifests/validate.ts';
import type { OperationContext } from '../operation.ts';

/** A path that names one of this process's own file descriptors. */
const OWN_DESCRIPTOR = /^\/(dev\/(stdin$|fd\/)|proc\/self\/)/;

/** An entry that is given on the command line. */
export interface SingleEntry {
  type: 'file' | 'symlink';
  path: string;
}

export interface PlaylistFsRequest {
  /** An absolute path. */
  mountPoint: string;
  /** The mount's name in the mount table. Default: the first list's name. */
  fsname?: string;
  lists: string[];
  /** In the order given. Of two with the same name, the later wins. */
  entries: SingleEntry[];
  /** Whether relative paths in lists are used. */
  relativeLines: boolean;
  /** Show every entry as a link. */
  asSymlinks: boolean;
  readOnly: boolean;
  /** Give no warnings. */
  quiet: boolean;
  /** Name each entry in a note. */
  verbose: boolean;
}

/** The spec of a Playlist that behaves as `playlistfs` does. A list that can't be read is left out, with a warning. */
export async function playlistFsSpec(request: PlaylistFsRequest, context: OperationContext): Promise<object> {
  const warn = (text: string): void => {
    if (!request.quiet) context.emit({ type: 'warning', text });
  };
  const lists = request.lists.flatMap((typed, position) => {
    const list = resolve(context.cwd, typed);
    try {
      return listForWorker(list, digest([request.mountPoint, position]), context);
    } catch (error) {
      warn(`${list}: ${causeOf(error)}`);
      return [];
    }
  });
  const { files, symlinks } = splitEntries(request, context.cwd);
  if (lists.length + files.length + symlinks.length === 0) warn('there is nothing to mount');
  const fsname = request.fsname || basename(request.lists[0] ?? '') || 'playlistfs';
  const spec = {
    lists,
    files,
    playlistfs: { fsname, symlinks },
    relativeLines: request.relativeLines,
    present: request.asSymlinks ? 'symlinks' : 'files',
    followLinks: false,
    duplicates: 'last',
    readOnly: request.readOnly,
  };
  if (request.verbose) await noteEntries(spec, request.mountPoint, context);
  return spec;
}

/** The worker can't read this process's pipes, so a list that comes through one is copied for it. */
function listForWorker(list: string, copyName: string, { paths }: OperationContext): string {
  fs.accessSync(fsPath(list), fs.constants.R_OK);
  const stats = fs.statSync(fsPath(list));
  if (stats.isFile() && !OWN_DESCRIPTOR.test(list)) return list;
  if (!stats.isFile() && !stats.isFIFO()) throw new AlcoveError('bad-input', 'not a file');
  const copy = join(runtimeFolder(paths), `${copyName}.playlist`);
  writeAtomic(copy, fs.readFileSync(fsPath(list)), RUNTIME_FILE_MODE);
  return copy;
}

/** A Playlist puts its links after its files, so a link is left out if a later file has the same name. */
function splitEntries({ entries }: PlaylistFsRequest, cwd: string): { files: string[]; symlinks: string[] } {
  const files: string[] = [];
  let symlinks: string[] = [];
  for (const { type, path } of entries) {
    if (type === 'symlink') {
      symlinks.push(path);
      continue;
    }
    const file = resolve(cwd, path);
    files.push(file);
    if (fs.existsSync(fsPath(file))) symlinks = symlinks.filter((link) => basename(link) !== basename(file));
  }
  return { files, symlinks };
}

async function noteEntries(typedSpec: object, mountPoint: string, { paths, emit }: OperationContext): Promise<void> {
  const { spec } = makeResource('Playlist', 'entries', { ...typedSpec, mount: mountPoint }, { home: paths.home });
  const { items } = await gather({ ...spec, symlinks: spec.playlistfs?.symlinks ?? [] }, paths, mountPoint);
  for (const item of items) {
    const target = item.folder ? join(item.folder.real, item.name) : item.target;
    emit({ type: 'note', text: `  ${item.name} : ${target}` });
  }
}
