import { dirname, join } from 'node:path';
import { shortenPath } from '../../../base/paths.ts';
import { counted } from '../../../base/quantities.ts';
import { partsOf } from '../../../formats/playlists/spellings.ts';
import { Finder } from '../../originals/finder.ts';

const MAX_GROUPS = 3;
const MAX_SAMPLES = 5;
const MAX_DEPTH = 20;
/** Poweramp starts a path with the name of the phone's storage, or the serial number of its card. */
const ANDROID_STORAGE = /^(primary|[\dA-F]{4}-[\dA-F]{4})\//;

interface Group {
  count: number;
  /** The folders that all its paths start with. */
  shared: string[];
  samples: string[];
}

/** Gathers the absolute paths of a list that were not found, by their drive or their first folder. */
export class MissingPaths {
  readonly #groups = new Map<string, Group>();

  /** False for a path that no rule would help. */
  add(path: string): boolean {
    if (!/^([/\\]|[a-z]:)/i.test(path) && !ANDROID_STORAGE.test(path)) return false;
    const folders = partsOf(path).slice(0, -1).slice(0, MAX_DEPTH);
    const key = (folders[0] || folders[1])?.toLowerCase();
    if (key === undefined) return false;
    const group = this.#groups.get(key) ?? { count: 0, shared: folders, samples: [] };
    this.#groups.set(key, group);
    const differs = group.shared.findIndex((part, at) => part.toLowerCase() !== folders[at]?.toLowerCase());
    if (differs >= 0) group.shared.length = differs;
    group.count++;
    if (group.samples.length < MAX_SAMPLES) group.samples.push(path);
    return true;
  }

  /** Suggests a `rewrite` rule for each large group. It names the local folder if the files are near the list or at home. */
  async suggestions(list: string, home: string, mountPath?: string): Promise<string[]> {
    const finder = new Finder(mountPath, { stamps: false });
    const bases = [dirname(list), dirname(dirname(list)), join(home, 'Music'), home];
    const lines: string[] = [];
    for (const group of [...this.#groups.values()].sort((a, b) => b.count - a.count).slice(0, MAX_GROUPS)) {
      const guess = await guessFor(group, bases, finder);
      const prefix = prefixOf(group.samples[0]!, guess?.depth ?? group.shared.length);
      // If the folder exists on this machine, its files are simply gone, and no rule would help.
      if (!guess && (group.count < 2 || !('miss' in (await finder.find(prefix))))) continue;
      const rule = `${quoted(prefix)}: ${guess ? quoted(shortenPath(guess.folder, home)) : 'THAT-FOLDER-HERE'}`;
      lines.push(
        `${counted(group.count, 'missing file starts', 'missing files start')} with ${prefix}. Try rewrite: { ${rule} }`,
      );
    }
    return lines;
  }
}

async function guessFor(
  group: Group,
  bases: string[],
  finder: Finder,
): Promise<{ depth: number; folder: string } | undefined> {
  for (let depth = group.shared[0] === '' ? 2 : 1; depth <= group.shared.length; depth++) {
    for (const folder of bases) {
      for (const sample of group.samples) {
        const found = await finder.find([folder, ...partsOf(sample).slice(depth)].join('/'), undefined, true);
        if (!('miss' in found)) return { depth, folder };
      }
    }
  }
  return undefined;
}

/** The first parts of a path, with the slashes that it was written with. */
function prefixOf(path: string, depth: number): string {
  return path.split(/([/\\]+)/, depth * 2 - 1).join('');
}

/** For YAML, in which single quotes keep a backslash. */
export function quoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
