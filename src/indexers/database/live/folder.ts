import { fromBytes, toBytes } from '../../../base/bytes.ts';
import { childPath } from '../../../store/changes/change-tree.ts';
import type { Exclusions } from '../exclusions.ts';

/** How a folder is reached. A `way` is not indexed itself, but one of the database's `dirs` lies below it. */
export type FolderRole = 'root' | 'folder' | 'link' | 'way';

export type FolderState =
  /** Not read yet. */
  | 'new'
  | 'read'
  /** The rules keep a walk out of it, so it counts as empty. */
  | 'barred'
  /** Absent or forbidden. Its stored entries stay. */
  | 'unreadable'
  /** It and all below it are left to the timer, because it is on a share, or because no watch was to be had. */
  | 'remote'
  | 'unwatched'
  /** No longer part of the tree. */
  | 'dropped';

/** A folder that a live database follows. There may be hundreds of thousands, so it holds neither its path nor its files. */
export class Folder {
  readonly parent: Folder | undefined;
  /** For a root, its whole path. */
  readonly name: string;
  readonly role: FolderRole;
  state: FolderState = 'new';
  children: Map<string, Folder> | undefined = undefined;
  /** The key of its watch, or 0. */
  key = 0;
  /** Which of the follower's scans it was last compared with. */
  scanNumber = 0;
  /** The ignore files in force in it. */
  exclusions: Exclusions | undefined = undefined;
  /** For a root or a link that has been read: where it leads. */
  target: string | undefined = undefined;

  constructor(parent: Folder | undefined, name: string, role: FolderRole) {
    this.parent = parent;
    // A copy, because a name that was cut from a listing would keep all of that listing in memory.
    this.name = fromBytes(toBytes(name));
    this.role = role;
  }

  /** Its path in the database. */
  get path(): string {
    return this.parent ? childPath(this.parent.path, this.name) : this.name;
  }

  /** Its path without links. */
  get real(): string {
    return this.target ?? (this.parent ? childPath(this.parent.real, this.name) : this.name);
  }

  get root(): Folder {
    return this.parent?.root ?? this;
  }

  liesWithin(top: Folder): boolean {
    return this === top || (this.parent?.liesWithin(top) ?? false);
  }

  /** The folder that is followed at a relative path below this one. */
  find(relative: string): Folder | undefined {
    const names = relative.split('/').filter(Boolean);
    return names.reduce<Folder | undefined>((folder, name) => folder?.children?.get(name), this);
  }
}
