/** Who may do what with a file or a folder. */
export interface Access {
  mode: number;
  uid: number;
  gid: number;
}

/**
 * The kernel checks only the mode that a mount shows, and knows nothing of the folders above the original. So this
 * narrows a file's owner, group and mode until they admit nobody whom `folder` keeps out. The user who mounted keeps
 * access: the worker runs as that user, so the real check is made when it opens the file.
 */
export function narrowedByFolder(folder: Access, file: Access, mounter: number): Access {
  const groupPasses = (folder.mode & 0o010) !== 0;
  const othersPass = (folder.mode & 0o001) !== 0;
  if (groupPasses && othersPass) return file;
  const uid = mounter === 0 && file.uid === folder.uid ? file.uid : mounter;
  const owner = file.mode & 0o700;
  const group = file.mode & 0o070;
  const others = file.mode & 0o007;
  if (folder.gid === file.gid) {
    return { uid, gid: file.gid, mode: owner | (groupPasses ? group : 0) | (othersPass ? others : 0) };
  }
  // A member of the folder's group may or may not be in the file's group, so gets only the rights that both cases give.
  return groupPasses
    ? { uid, gid: folder.gid, mode: owner | (group & (others << 3)) }
    : { uid, gid: file.gid, mode: owner };
}
