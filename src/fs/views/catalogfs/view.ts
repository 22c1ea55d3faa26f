import fs, { type BigIntStats } from 'node:fs';
import { join } from 'node:path';
import { fromBytes, fsPath, toBytes } from '../../../base/bytes.ts';
import { AlcoveError, problemOf, sentenceOf, unlessMissing } from '../../../base/error.ts';
import { indexFileMode, REGULAR_FILE } from '../../../formats/catalogfs/index-file.ts';
import type { FileRecord } from '../../../formats/catalogfs/record.ts';
import type { Specs } from '../../../base/generated/specs.ts';
import { refusal } from '../../mount/errno.ts';
import { setFileTimes } from '../../set-times.ts';
import type { Attributes, ListedName, View, ViewContext } from '../view.ts';
import { indexRoot } from './index-root.ts';
import { amendRecord, currentRecord, startRecording } from './recording.ts';

export type CatalogFsViewSpec = Omit<Specs['CatalogFS'], 'mount' | 'readOnly'>;

const MAX_WARNINGS = 20;

/** A CatalogFS index, shown as the files that it stands for. It reads the folder at each call, so it is never stale. */
export function openCatalogFsView(spec: CatalogFsViewSpec, context: ViewContext): View {
  const root = indexRoot(spec.index, context);
  // The kernel has applied the caller's umask already, and ours must not take more away.
  process.umask(0);
  const indexPathOf = (path: string): string => `${root}/${path}`;
  const at = (path: string): string | Buffer => fsPath(indexPathOf(path));
  const nameOf = (path: string): string => join(spec.index, path);
  const isFile = (path: string): boolean => fs.lstatSync(at(path)).isFile();
  const amend = (path: string, changes: FileRecord): void => amendRecord(indexPathOf(path), nameOf(path), changes);
  const warnings = new Map<string, string>();

  /** A file that is no record can't be looked up, and so can't be changed or deleted through the mount. */
  function recordAt(path: string, stats: BigIntStats): FileRecord {
    try {
      const record = currentRecord(indexPathOf(path), stats, nameOf(path));
      warnings.delete(path);
      return record;
    } catch (error) {
      if (!(error instanceof AlcoveError)) throw error;
      if (warnings.size < MAX_WARNINGS) warnings.set(path, sentenceOf(problemOf(error)));
      throw refusal('EPERM');
    }
  }

  return {
    stat(path) {
      const stats = unlessMissing(() => fs.lstatSync(at(path), { bigint: true }));
      if (!stats) return undefined;
      const type = typeOf(stats);
      return shownAttributes(type, stats, type === 'file' ? recordAt(path, stats) : {}, spec);
    },
    list: (path) =>
      fs
        .readdirSync(toBytes(indexPathOf(path)), { withFileTypes: true, encoding: 'buffer' })
        .map((item): ListedName => ({ name: fromBytes(item.name), type: typeOf(item) })),
    readlink: (path) => fromBytes(fs.readlinkSync(at(path), 'buffer')),
    open() {
      throw refusal('EACCES');
    },
    space() {
      const { bsize, blocks, bavail, files, ffree } = fs.statfsSync(at(''));
      return { total: blocks * bsize, free: bavail * bsize, files, freeFiles: ffree };
    },

    create: (path, mode) => startRecording(indexPathOf(path), mode),
    setTimes(path, atime, mtime) {
      if (isFile(path)) amend(path, { atime, mtime });
      else setFileTimes(indexPathOf(path), atime, mtime, { follow: false });
    },
    chmod(path, mode) {
      const hasRecord = isFile(path);
      if (hasRecord) amend(path, { mode: REGULAR_FILE | mode });
      fs.chmodSync(at(path), hasRecord && spec.savedModes ? indexFileMode(mode) : mode);
    },
    chown(path, uid, gid) {
      fs.lchownSync(at(path), uid, gid);
      if (isFile(path)) amend(path, { ...(uid >= 0 && { uid }), ...(gid >= 0 && { gid }) });
    },
    unlink: (path) => fs.unlinkSync(at(path)),
    rename: (from, to) => fs.renameSync(at(from), at(to)),
    link: (from, to) => fs.linkSync(at(from), at(to)),
    symlink: (target, path) => fs.symlinkSync(toBytes(target), at(path)),
    mkdir: (path, mode) => fs.mkdirSync(at(path), mode),
    rmdir: (path) => fs.rmdirSync(at(path)),

    report: () => ({
      detail: context.readOnly ? 'read-only' : 'records the files that are copied in',
      warnings: [...warnings.values()],
    }),
  };
}

function typeOf(item: Pick<BigIntStats, 'isDirectory' | 'isSymbolicLink'>): 'dir' | 'link' | 'file' {
  if (item.isDirectory()) return 'dir';
  return item.isSymbolicLink() ? 'link' : 'file';
}

function shownAttributes(
  type: Attributes['type'],
  own: BigIntStats,
  record: FileRecord,
  spec: CatalogFsViewSpec,
): Attributes {
  const times = spec.savedTimes ? record : {};
  return {
    type,
    size: record.size ?? Number(own.size),
    blocks: record.blocks ?? (record.size === undefined ? Number(own.blocks) : undefined),
    mode: ((spec.savedModes ? record.mode : undefined) ?? Number(own.mode)) & 0o7777,
    uid: (spec.savedUid ? record.uid : undefined) ?? Number(own.uid),
    gid: (spec.savedGid ? record.gid : undefined) ?? Number(own.gid),
    atime: times.atime ?? own.atimeNs,
    mtime: times.mtime ?? own.mtimeNs,
    ctime: times.ctime ?? own.ctimeNs,
    nlink: Number(own.nlink),
    identity: `${own.dev}:${own.ino}`,
  };
}
