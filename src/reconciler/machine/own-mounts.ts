import { ALCOVE_FS, type Mount } from '../../base/mount-table.ts';
import type { Paths } from '../../base/paths.ts';
import type { ResourceRef } from '../../base/resource-ref.ts';
import { storeId } from '../../base/runtime-folder.ts';
import { usualSourceOf } from './mount-names.ts';

/** What `mountSource` writes: the kind, the name, the data folder's id and the part's id. */
const MOUNT_SOURCE = /^alcove:(\w+)\/([^:]+):(\w+):(\w+)$/;

/** A mount that this data folder made. */
export interface OwnMount {
  mount: Mount;
  owner: ResourceRef;
  /** The id of the part. */
  id: string;
}

/** The text in the mount table's source column. It identifies a mount's owner even when the inventory is lost. */
export function mountSource(paths: Paths, owner: ResourceRef, id: string): string {
  const name = encodeURIComponent(owner.name).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  return `alcove:${owner.kind}/${name}:${storeId(paths)}:${id}`;
}

export function ownMounts(paths: Paths, table: Mount[]): OwnMount[] {
  return table.flatMap((mount) => {
    if (mount.type !== ALCOVE_FS) return [];
    const match = MOUNT_SOURCE.exec(mount.source) ?? MOUNT_SOURCE.exec(usualSourceOf(paths, mount) ?? '');
    if (!match) return [];
    const [, kind = '', name = '', store, id = ''] = match;
    return store === storeId(paths) ? { mount, owner: { kind, name: decodeURIComponent(name) }, id } : [];
  });
}
