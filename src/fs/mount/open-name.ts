import type { Attributes, View } from '../views/view.ts';
import type { OpenFile } from './open-files.ts';
import { statOf } from './real-file.ts';

type Version = Pick<Attributes, 'size' | 'mtime'>;

const alike = (a: Version, b: Version): boolean => a.size === b.size && a.mtime === b.mtime;

/**
 * The attributes of an open file, and whether its name still means it. A reload, or a program that replaces the
 * original, can take the name away or give it to another file, whose size would cut this one's reads short.
 */
export async function examine(view: View, file: OpenFile): Promise<{ attributes: Attributes; named: boolean }> {
  const before = await ownAttributes(file);
  const current = file.hidden || file.superseded ? undefined : await statQuietly(view, file.path);
  if (current?.type !== 'file') return { attributes: before, named: false };
  const isBeingMade = !file.real && file.contents.write !== undefined;
  if (isBeingMade || alike(current, before)) {
    file.shown = current;
    return { attributes: current, named: true };
  }
  // A view may show times of its own, and a file that is being written differs from one look to the next.
  const after = await ownAttributes(file);
  return { attributes: after, named: alike(current, file.shown) || !alike(before, after) };
}

async function statQuietly(view: View, path: string): Promise<Attributes | undefined> {
  try {
    return await view.stat(path);
  } catch {
    return undefined;
  }
}

async function ownAttributes({ real, shown }: OpenFile): Promise<Attributes> {
  // A failure means that the file was closed meanwhile, or that its disk has gone.
  const stats = real && (await statOf(real).catch(() => undefined));
  if (!stats) return shown;
  const { size, blocks, atimeNs: atime, mtimeNs: mtime, ctimeNs: ctime } = stats;
  return { ...shown, size: Number(size), blocks: Number(blocks), atime, mtime, ctime };
}
