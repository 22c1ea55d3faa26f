// Tells whether a table is out of date, for a small part of what making it costs.
import { createHash } from 'node:crypto';
import fs from 'node:fs/promises';
import { fsPath } from '../../../base/bytes.ts';
import { contentStamp } from '../../../base/change-stamp.ts';
import { digest } from '../../../base/digest.ts';
import type { Paths } from '../../../base/paths.ts';
import { MountGuard } from '../../../indexers/walk/mount-guard.ts';
import { checksumsStamp, folderKeyOf } from '../../../store/facets/checksums.ts';
import { readIdentities } from '../../../store/facets/identities.ts';
import { importsStamp } from '../../../store/facets/imports.ts';
import type { Section } from '../../../store/facets/keys.ts';
import { ownStamp, readOwn } from '../../../store/facets/own.ts';
import type { FacetViewSpec } from '../facets/spec.ts';

/** The real paths that a table was made from. */
export interface TableInputs {
  /** Those whose names count. */
  folders: string[];
  /** Those whose contents count. */
  files: string[];
}

/** The folders are listed, since on a MiSTer's card a folder's times do not show each change. */
export async function filesStamp(source: string, { folders, files }: TableInputs): Promise<string> {
  const guard = new MountGuard();
  guard.startAt(source);
  const hash = createHash('sha256');
  for (const folder of folders) {
    // A view's folder counts as empty, whether or not the view is mounted.
    const names = guard.bars(folder) ? [] : await fs.readdir(fsPath(folder)).catch(() => ['/']);
    hash.update(`${names.sort().join('/')}\0`);
  }
  for (const file of files) hash.update(await fs.stat(fsPath(file), { bigint: true }).then(contentStamp, () => '/'));
  return hash.digest('hex');
}

/** Stands for the user's own facets. Favourites and plays are not in a table. */
export function ownFacetsStamp(paths: Paths, { collection }: FacetViewSpec): string {
  return ownStamp(paths, { sort: 'has', collection });
}

/** Stands for all that the store says of a folder's games. */
export function recordsStamp(paths: Paths, spec: FacetViewSpec, own = ownFacetsStamp(paths, spec)): string {
  const { collection } = spec;
  const checksums = checksumsStamp(paths, folderKeyOf(spec));
  return digest([own, importsStamp(paths, collection), checksums, unreadFavorites(paths, collection)]);
}

/** A favourite from `alcove db` can follow its file only once that has been read, which making the table does. */
function unreadFavorites(paths: Paths, collection: string): string[] {
  const section: Section = { sort: 'fav', collection };
  try {
    const identities = readIdentities(paths, section);
    const names = readOwn(paths, section).put.get('');
    return names.filter((name) => !identities.has(name));
  } catch {
    // Damaged favourites are reported by whoever lists them.
    return [];
  }
}
