import { basename, dirname, join } from 'node:path';
import { shortenPath } from '../../../base/paths.ts';
import { Finder } from '../../originals/finder.ts';
import { quoted } from './suggest-rewrite.ts';

const MAX_SAMPLES = 5;

/** Gathers the relative paths of a list that were not found. MPD's count from its music folder, and not from the list's. */
export class MissingRelativePaths {
  readonly #samples: string[] = [];

  add(path: string): void {
    if (this.#samples.length < MAX_SAMPLES && !/^([/\\~]|[a-z]:)/i.test(path))
      this.#samples.push(path.replaceAll('\\', '/'));
  }

  /** Suggests `base`, if the files are in a usual place. */
  async suggestion(list: string, home: string, mountPath?: string): Promise<string | undefined> {
    if (this.#samples.length === 0) return undefined;
    const finder = new Finder(mountPath, { stamps: false });
    const above = dirname(dirname(list));
    for (const folder of [above, join(above, 'music'), join(home, 'Music'), home]) {
      const base = await finder.find(`${folder}/`, undefined, true);
      if ('miss' in base) continue;
      for (const sample of this.#samples) {
        if ('miss' in (await finder.find(sample, base.folder, true))) continue;
        const shown = shortenPath(base.folder.path, home);
        return `${basename(list)} seems to count its paths from ${shown}. Try base: ${quoted(shown)}`;
      }
    }
    return undefined;
  }
}
