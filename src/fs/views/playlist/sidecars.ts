import { groupBy } from '../../../base/group-by.ts';
import { matchesWildcard } from '../../../base/wildcard.ts';
import { foldedName } from '../../../formats/playlists/spellings.ts';
import type { Finder } from '../../originals/finder.ts';
import type { CachedFolder } from '../../originals/folder.ts';
import { splitEnding } from '../short-name.ts';
import { type Item, itemAt } from './item.ts';
import { isAudioOrVideo } from './media.ts';

/** Kodi and Jellyfin name a film's artwork `Film-poster.jpg`. */
const ARTWORK = /-(poster|fanart|thumb|banner|landscape|clearart|clearlogo|logo|disc|discart|backdrop)\d*\.[^.]+$/i;

export interface Sidecar extends Item {
  /** The track that it is named after, and what follows that track's stem in its name: `.en.srt`. */
  namedAfter?: { track: Item; suffix: string };
}

/**
 * The files that match a pattern in the folders of `items`. One that is named after a track comes once for each time that
 * the track is listed, and not at all if the track is not listed.
 */
export async function sidecarsOf(items: Item[], patterns: string[], finder: Finder): Promise<Sidecar[]> {
  const folded = patterns.map(foldedName);
  // As in a shell, `*` takes no hidden file: Macs leave a `._` twin beside each.
  const isWanted = (name: string): boolean =>
    folded.some((pattern) => (name[0] !== '.' || pattern[0] === '.') && matchesWildcard(pattern, foldedName(name)));
  const listedEndings = new Set(items.map(({ name }) => splitEnding(name)[1].toLowerCase()));
  // A cover or a lyric that is listed by itself does not make its kind a track.
  const isTrack = (name: string): boolean => {
    const ending = splitEnding(name)[1].toLowerCase();
    return !isWanted(name) && (isAudioOrVideo(name) || (ending !== '' && listedEndings.has(ending)));
  };

  const sidecars: Sidecar[] = [];
  for (const [folder, tracks] of byFolder(items)) {
    await finder.disk.pause();
    const listedNames = new Set(tracks.map(({ name }) => name));
    const tracksByStem = groupBy(tracks, ({ name }) => stemOf(name));
    const listedStems = new Set(tracks.map(({ name }) => exactStemOf(name)));
    const names = await folder.ask('sidecars', ({ all }) => {
      const trackNames = [...all.filter(isTrack), ...listedNames];
      const trackStems = new Set(trackNames.map(stemOf));
      const exactStems = new Set(trackNames.map(exactStemOf));
      return all.filter(isWanted).filter((name) => {
        const stem = leadingStem(name, trackStems);
        if (stem === undefined) return true;
        return exactStems.has(stem) ? listedStems.has(stem) : tracksByStem.has(foldedName(stem));
      });
    });
    for (const name of names) {
      if (listedNames.has(name)) continue;
      const found = await finder.find(name, folder);
      const item = 'miss' in found ? found : await itemAt(found, finder, true);
      if ('miss' in item || item.target !== undefined) continue;
      const stem = leadingStem(name, tracksByStem);
      if (stem === undefined) {
        for (const where of foldersOf(tracks)) sidecars.push({ ...item, ...where, sidecar: true });
      } else {
        const suffix = name.slice(stem.length);
        // Letter case is ignored, unless it tells two tracks apart.
        const alike = tracksByStem.get(foldedName(stem)) ?? [];
        const owners = listedStems.has(stem) ? alike.filter((track) => exactStemOf(track.name) === stem) : alike;
        for (const track of owners) {
          sidecars.push({ ...item, ...folderOf(track), sidecar: true, namedAfter: { track, suffix } });
        }
      }
    }
    folder.settle();
  }
  return sidecars;
}

/** What makes the layout put an item in the same folder of the view as this track. */
function folderOf({ list, shownIn }: Item): Pick<Item, 'list' | 'shownIn'> {
  if (shownIn !== undefined) return { shownIn };
  return list === undefined ? {} : { list };
}

/** A layout may spread an album's tracks over several folders, and each of those gets its cover. */
function foldersOf(tracks: Item[]): Pick<Item, 'list' | 'shownIn'>[] {
  return [...new Map(tracks.map((track) => [track.shownIn ?? track.list, folderOf(track)])).values()];
}

function byFolder(items: Item[]): [CachedFolder, Item[]][] {
  const groups = groupBy(items, ({ folder }) => folder);
  return [...groups].flatMap(([folder, tracks]) => (folder ? [[folder, tracks] as [CachedFolder, Item[]]] : []));
}

function exactStemOf(name: string): string {
  return splitEnding(name)[0];
}

function stemOf(name: string): string {
  return foldedName(exactStemOf(name));
}

/** The longest start of a name that is one of `stems`: `Film.2` rather than `Film` for `Film.2.en.srt`. */
function leadingStem(name: string, stems: { has(stem: string): boolean }): string | undefined {
  const ends = Array.from(name.matchAll(/\./g), (dot) => dot.index);
  ends.push(name.search(ARTWORK));
  const starts = ends
    .filter((end) => end > 0)
    .sort((a, b) => b - a)
    .map((end) => name.slice(0, end));
  return starts.find((start) => stems.has(foldedName(start)));
}
