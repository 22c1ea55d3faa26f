/** Who may do what with a file or a folder. */
export interface Access {
  mode: number;
  uid: number;
  gid: number;
}

/**
 * The kernel checks only the mode that a mount shows, and knows nothing of the folders above the original. This gives
 * an owner, a group and a mode that let in nobody whom `folder` keeps out. The user who mounted is never shut out by
 * it: the worker runs as that user, so the real check is made when it opens the file.
 */
export function behind(folder: Access, file: Access, mounter: number): Access {
  const [groupPasses, othersPass] = [(folder.mode & 0o010) !== 0, (folder.mode & 0o001) !== 0];
  if (groupPasses && othersPass) return file;
  const uid = mounter === 0 && file.uid === folder.uid ? file.uid : mounter;
  const [owner, group, others] = [file.mode & 0o700, file.mode & 0o070, file.mode & 0o007];
  if (folder.gid === file.gid) {
    return { uid, gid: file.gid, mode: owner | (groupPasses ? group : 0) | (othersPass ? others : 0) };
  }
  // A member of the folder's group may be in the file's group or not, so gets what both would.
  return groupPasses
    ? { uid, gid: folder.gid, mode: owner | (group & (others << 3)) }
    : { uid, gid: file.gid, mode: owner };
}
