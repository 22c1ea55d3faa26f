import fs from 'node:fs';
import { unlessMissing } from '../../src/base/error.ts';
import { readIndex, snapshotFile } from '../../src/store/indexes.ts';
import { openSnapshot } from '../../src/store/snapshot/reader.ts';
import { isWholeWebp, thumbnailFile, thumbnailKey } from '../../src/store/thumbnails.ts';

export const headOf = (box, name, paths = box.paths) => readIndex(paths, { kind: 'Catalog', name });

/** A snapshot's entries, without their inodes, which differ from machine to machine. */
export async function entriesIn(file) {
  const snapshot = await openSnapshot(file);
  const entries = [];
  for await (const batch of snapshot.entries()) entries.push(...batch);
  await snapshot.close();
  for (const entry of entries) for (const key of ['inode', 'birth', 'volume']) delete entry[key];
  return entries;
}

/** The entries of a catalog's current scan, or of an earlier one, without the root. */
export async function entriesOf(box, name, back = 0, paths = box.paths) {
  const { folder, scans } = headOf(box, name, paths);
  const entries = await entriesIn(snapshotFile(folder, scans[back]));
  // Whether a file was hashed within a clock tick of its writing differs from run to run.
  for (const entry of entries) delete entry.hashedEarly;
  return entries.slice(1);
}

export const pathsOf = async (...args) => (await entriesOf(...args)).map(({ path }) => path);

/** The stored picture of a catalog's file, if it has a whole one. */
export function thumbnailOf({ folder }, entry) {
  const picture = unlessMissing(() => fs.readFileSync(thumbnailFile(folder, thumbnailKey(entry))));
  return picture && isWholeWebp(picture, picture.length) ? picture : undefined;
}

/** Applies the manifests, and gives the actions taken beside the report. */
export async function apply(box, options, args = []) {
  const report = await box.json(['apply', ...args], options);
  return {
    ...report,
    actions: report.changes.map(({ action }) => action),
    waits: report.waiting.map(({ reason }) => reason).join('\n'),
  };
}
