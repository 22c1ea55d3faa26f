// Two mounts that read from each other can each wait for the other's answer, and then no signal ends either worker.
// So a worker notes in the runtime folder which other mounts it reads from, and enters none that would close a circle.
import fs from 'node:fs';
import { join } from 'node:path';
import { digest } from '../../base/digest.ts';
import { unlessMissing } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { isRunning } from '../../base/processes.ts';
import { RUNTIME_FILE_MODE, runtimeFolder } from '../../base/runtime-folder.ts';

interface Note {
  pid: number;
  mountPath: string;
  /** The mount points that it reads from. */
  reads: string[];
}

const byMountPath = new Map<string, MountReads>();

/** Makes the views of this mount keep out of circles from now on. */
export function noteReadsOf(mountPath: string, paths: Paths): MountReads {
  const reads = byMountPath.get(mountPath) ?? new MountReads(mountPath, paths);
  byMountPath.set(mountPath, reads);
  return reads;
}

/** Undefined outside the mount's worker. */
export function readsOf(mountPath: string | undefined): MountReads | undefined {
  return mountPath === undefined ? undefined : byMountPath.get(mountPath);
}

/** The other Alcove mounts that one mount reads from. */
export class MountReads {
  readonly #mountPath: string;
  readonly #folder: string;
  /** When each was last entered, by `performance.now`. */
  readonly #entered = new Map<string, number>();

  constructor(mountPath: string, paths: Paths) {
    this.#mountPath = mountPath;
    this.#folder = join(runtimeFolder(paths), 'reads');
    this.#write();
  }

  /** Whether another mount may be entered. Call it before every call on that mount. */
  enter(other: string): boolean {
    const isNew = !this.#entered.has(other);
    this.#entered.set(other, performance.now());
    if (!isNew) return true;
    // The note is written before the others are read. Of two workers that do this at once, at least one sees the other.
    this.#write();
    if (!this.readers().has(other)) return true;
    this.#entered.delete(other);
    this.#write();
    return false;
  }

  /** Gives up the mounts that a reload, begun at `time`, did not need. */
  keepEnteredSince(time: number): void {
    const unused = [...this.#entered].filter(([, enteredAt]) => enteredAt < time);
    for (const [other] of unused) this.#entered.delete(other);
    if (unused.length > 0) this.#write();
  }

  /** The mount points that read from this one, directly or through others. Some may not be mounted yet. */
  readers(): Set<string> {
    const notes = this.#notes();
    const reached = new Set([this.#mountPath]);
    for (const path of reached) {
      for (const note of notes) if (note.reads.includes(path)) reached.add(note.mountPath);
    }
    reached.delete(this.#mountPath);
    return reached;
  }

  #notes(): Note[] {
    if (!fs.existsSync(this.#folder)) return [];
    const names = fs.readdirSync(this.#folder).filter((name) => name.endsWith('.json'));
    return names.flatMap((name) => {
      const text = unlessMissing(() => fs.readFileSync(join(this.#folder, name), 'utf8'));
      const note = text ? (JSON.parse(text) as Note) : undefined;
      return note && isRunning(note.pid) ? note : [];
    });
  }

  #write(): void {
    const file = join(this.#folder, `${digest(this.#mountPath)}.json`);
    if (this.#entered.size === 0) return fs.rmSync(file, { force: true });
    const note: Note = { pid: process.pid, mountPath: this.#mountPath, reads: [...this.#entered.keys()] };
    fs.mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
    // It need not survive a power cut, so it is not synced.
    fs.writeFileSync(`${file}.new`, JSON.stringify(note), { mode: RUNTIME_FILE_MODE });
    fs.renameSync(`${file}.new`, file);
  }
}
