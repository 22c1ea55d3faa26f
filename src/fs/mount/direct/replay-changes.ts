// The announcer's own process: see announcer.ts.
//
// It removes names, so it must never reach a real folder. It holds the mount's root open, proves by the password that
// this is the mount that sent it, and goes down from there without following a link or entering another mount.
import fs from 'node:fs';
import type { OnProgress } from '../../../base/progress.ts';
import type { Announcement, NameChange } from '../backend.ts';

const O_PATH = 0o10000000;
const FOLDER_FLAGS = O_PATH | fs.constants.O_DIRECTORY | fs.constants.O_NOFOLLOW;

const inside = (folder: number, name: string): string => `/proc/self/fd/${folder}/${name}`;

export function replayChanges({ mountPath, password, changes }: Announcement, onProgress: OnProgress): void {
  const root = fs.openSync(mountPath, FOLDER_FLAGS);
  const { dev } = fs.lstatSync(inside(root, password));
  for (const [done, change] of changes.entries()) {
    onProgress({ activity: 'announcing', done, unit: 'entries' });
    const opened: number[] = [];
    try {
      let folder = root;
      for (const name of change.folder) {
        folder = fs.openSync(inside(folder, name), FOLDER_FLAGS);
        opened.push(folder);
        if (fs.fstatSync(folder).dev !== dev) throw new Error(`${name} is another mount`);
      }
      replay(inside(folder, change.name), change);
    } catch {
      // The name or its folder has changed again. The other names are still worth their events.
    } finally {
      for (const fd of opened) fs.closeSync(fd);
    }
  }
}

function replay(path: string, { change, isFolder }: NameChange): void {
  if (change === 'added' && isFolder) fs.mkdirSync(path);
  else if (change === 'added') fs.closeSync(fs.openSync(path, 'wx'));
  else if (isFolder) fs.rmdirSync(path);
  else fs.unlinkSync(path);
}
