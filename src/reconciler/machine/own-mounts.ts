import { ALCOVE_FS, type Mount } from '../../base/mount-table.ts';
import type { Paths } from '../../base/paths.ts';
import type { ResourceRef } from '../../base/resource-ref.ts';
import { storeId } from '../../base/runtime-folder.ts';

/** A mount that this data folder made. */
export interface OwnMount {
  mount: Mount;
  owner: ResourceRef;
  /** Of the part. */
  id: string;
}

/** The source that the mount table shows. It says whose a mount is even when the inventory is lost. */
export function mountSource(paths: Paths, owner: ResourceRef, id: string): string {
  const name = encodeURIComponent(owner.name).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  return `alcove:${owner.kind}/${name}:${storeId(paths)}:${id}`;
}

export function ownMounts(paths: Paths, table: Mount[]): OwnMount[] {
  return table.flatMap((mount) => {
    const [, kind, name, store, id] =
      (mount.type === ALCOVE_FS && /^alcove:(\w+)\/([^:]+):(\w+):(\w+)$/.exec(mount.source)) || [];
    return store === storeId(paths) ? { mount, owner: { kind: kind!, name: decodeURIComponent(name!) }, id: id! } : [];
  });
}
