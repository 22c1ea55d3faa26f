// A few names are too little for a detector to be sure of. The disk knows better: under the right encoding, the files exist.
import { toBytes } from '../../../base/bytes.ts';
import { decodeAs, type TextEncoding, WESTERN } from '../../../formats/encodings.ts';
import type { ListEntry } from '../../../formats/playlists/entry.ts';
import { isRemote, percentDecoded } from '../../../formats/playlists/file-url.ts';
import type { ParsedList } from '../../../formats/playlists/read.ts';
import { readingOf } from '../../../formats/text.ts';
import { type ListOrigin, locateEntry } from './locate.ts';

const SAMPLE_SIZE = 30;

export interface EncodingChoice {
  /** Each entry is tried under these, in this order. */
  encodings: TextEncoding[];
  /** A warning that names the field `encoding`. */
  doubt?: string;
}

/** The encodings under which most of a list's files exist. `wanted` is the user's setting. */
export async function chooseEncodings(
  list: ParsedList,
  origin: ListOrigin,
  wanted: string | undefined,
): Promise<EncodingChoice> {
  const sample = list.mayHoldLegacyText ? sampleOf(list.entries) : [];
  const named = [list.reading.encoding, ...list.reading.alternatives];
  if (sample.length === 0) return { encodings: named.filter((encoding) => !encoding.startsWith('utf-')) };

  const sampleBytes = toBytes(sample.map(legacyTextOf).join('\n'));
  // Percent escapes hide their bytes from a reading of the whole file.
  const isEscaped = sample.every(({ text }) => text.isWellFormed());
  const reading = isEscaped ? readingOf(sampleBytes, wanted) : list.reading;
  const candidates = new Set([reading.encoding, ...reading.alternatives]);
  if (wanted === undefined) candidates.add(WESTERN);

  const trials: { encoding: TextEncoding; found: string[] }[] = [];
  for (const encoding of candidates) trials.push({ encoding, found: await filesUnder(encoding, sample, origin) });
  const most = Math.max(...trials.map(({ found }) => found.length));
  const best = trials.filter(({ found }) => found.length === most);
  const encodings = best.map(({ encoding }) => encoding);
  const [chosen = WESTERN] = encodings;
  const example = decodeAs(sampleBytes, chosen).split('\n', 1)[0]?.trim().slice(-80);
  const readAs = `It is not UTF-8, and is read as ${chosen}, as in "${example}"`;

  if (most === 0) {
    const doubt = `${readAs}. If that is not what it should say, set \`encoding\`, or save the list as UTF-8.`;
    return { encodings: encodings.filter((encoding) => encoding === chosen || encoding === WESTERN), doubt };
  }
  const isGuess = reading.alternatives.length > 0;
  const rival = best.find(({ found }) => found.join('\n') !== best[0]?.found.join('\n'));
  if (!rival || !isGuess) return { encodings };
  return {
    encodings,
    doubt: `${readAs}. As ${rival.encoding} it names other files that exist. Choose with \`encoding\`.`,
  };
}

/** An entry with its bytes laid bare, or nothing if they are all UTF-8. */
function legacyTextOf({ text }: ListEntry): string | undefined {
  if (!text.isWellFormed()) return text;
  // A name with a space is no URL, so its `%` is only a character.
  const decoded = text.includes('%') && !text.includes(' ') ? percentDecoded(text) : text;
  return decoded.isWellFormed() ? undefined : decoded;
}

/** Entries from all over the list, since a whole album may be missing. */
function sampleOf(entries: Iterable<ListEntry>): ListEntry[] {
  const legacy: ListEntry[] = [];
  for (const entry of entries) {
    if (!entry.doubtful && !entry.unlocated && legacyTextOf(entry) !== undefined && !isRemote(entry.text))
      legacy.push(entry);
  }
  const step = Math.ceil(legacy.length / SAMPLE_SIZE);
  return legacy.filter((_, at) => at % step === 0);
}

async function filesUnder(encoding: TextEncoding, sample: ListEntry[], origin: ListOrigin): Promise<string[]> {
  const files: string[] = [];
  for (const entry of sample) {
    await origin.finder.disk.pause();
    const found = await locateEntry(entry, { ...origin, encodings: [encoding] });
    if (!('miss' in found)) files.push(`${found.folder.real}/${found.name}`);
  }
  return files;
}
