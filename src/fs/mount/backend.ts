// A back end speaks to the kernel for a view. There are two, and one suite tests both:
//   direct/  decodes the kernel's FUSE protocol itself. It is used wherever Alcove's addon loads.
//   stock/   goes through libfuse 2 and the fuse-native package. It is used everywhere else.
import type { LiveView } from './live-view.ts';

export interface MountOptions {
  path: string;
  source: string;
  readOnly: boolean;
  allowOther: boolean;
  nonEmpty: boolean;
  noexec: boolean;
  noatime: boolean;
}

/** A name that a reload has added or dropped. */
export interface NameChange {
  /** The names on the way from the mount's root to its folder, as the mount shows them. */
  folder: string[];
  name: string;
  isFolder: boolean;
  change: 'added' | 'dropped';
}

/** What `replayChanges` needs. It is plain JSON. */
export interface Announcement {
  mountPath: string;
  /** A name that only this mount has, and only meanwhile. Whoever looks it up is taken for the announcer. */
  password: string;
  changes: NameChange[];
}

/** What a back end serves. */
export interface MountHost {
  /** The view in which a call that starts now must run. */
  current(): LiveView;
  log: (line: string) => void;
  /** To be called whenever the mount may have left the table, or the connection may have ended. */
  onChange: () => void;
  onLastClose: () => void;
  /** Runs `replayChanges` in another process. */
  announce: (announcement: Announcement) => Promise<void>;
}

/** A mount that is being served. */
export interface MountSession {
  hasOpenFiles(): boolean;
  /** False once the kernel has hung up. */
  isConnected(): boolean;
  /** Called when a reload has replaced `previous`, which stays open until this has ended. */
  reloaded?(previous: LiveView): Promise<void>;
}

export interface MountBackend {
  /** Resolves when the kernel has made contact. A process can mount once. */
  mount(options: MountOptions, host: MountHost): Promise<MountSession>;
}
