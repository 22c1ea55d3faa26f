import type { Attributes, Awaitable, RealFile, View } from '../views/view.ts';
import { type FileAccess, statOf } from './real-file.ts';

/** An open file, with what is needed to tell whether its name still means it. */
export interface NamedFile {
  contents: FileAccess;
  real?: RealFile;
  /** What the view last said of it. */
  shown: Attributes;
  /** `device:inode`, for a real file. */
  identity?: string;
  /** Its name is known to mean another file now. */
  superseded?: boolean;
  /** Its name was removed through the mount. */
  hidden?: boolean;
}

type Version = Pick<Attributes, 'size' | 'mtime'>;

const alike = (a: Version, b: Version): boolean => a.size === b.size && a.mtime === b.mtime;

/**
 * The attributes of an open file, and whether its name still means it. A reload, or a program that replaces the
 * original, can take the name away or give it to another file, whose size would cut this one's reads short.
 */
export async function examine(
  view: View,
  path: string,
  file: NamedFile,
): Promise<{ attributes: Attributes; named: boolean }> {
  const current = file.hidden || file.superseded ? undefined : await statQuietly(view, path);
  if (current?.type !== 'file') return { attributes: await ownAttributes(file), named: false };
  if (file.real && current.identity !== undefined) {
    const isSameFile = current.identity === file.identity;
    // A view may have a name of its own for a file, as a catalog has.
    const named = isSameFile || current.identity === file.shown.identity;
    if (named) file.shown = current;
    return { attributes: isSameFile ? current : await ownAttributes(file), named };
  }
  const before = await ownAttributes(file);
  const isBeingMade = !file.real && file.contents.write !== undefined;
  if (isBeingMade || alike(current, before)) {
    file.shown = current;
    return { attributes: current, named: true };
  }
  // A view may show times of its own, and a file that is being written differs from one look to the next.
  const again = await statQuietly(view, path);
  const isBeingWritten = again !== undefined && !alike(current, again);
  return { attributes: before, named: alike(current, file.shown) || (file.real !== undefined && isBeingWritten) };
}

/** Undefined on any failure. */
export function statQuietly(view: View, path: string): Awaitable<Attributes | undefined> {
  try {
    const answer = view.stat(path);
    return answer instanceof Promise ? answer.catch(() => undefined) : answer;
  } catch {
    return undefined;
  }
}

async function ownAttributes({ real, shown }: NamedFile): Promise<Attributes> {
  // A failure means that the file was closed meanwhile, or that its disk has gone.
  const stats = real && (await statOf(real).catch(() => undefined));
  if (!stats) return shown;
  const { size, blocks, atimeNs: atime, mtimeNs: mtime, ctimeNs: ctime } = stats;
  return { ...shown, size: Number(size), blocks: Number(blocks), atime, mtime, ctime };
}
