import { AlcoveError, type Problem } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { didYouMean } from '../base/suggest.ts';
import { readInventory } from '../store/inventory.ts';
import { TYPES } from '../store/snapshot/block.ts';
import { escapeRegex } from './glob.ts';
import { ANY_PATH, compilePattern, type Pattern } from './pattern.ts';

/** The spec of a FileType. */
export interface FileType {
  extensions?: string[];
  pattern?: string;
}

const BUILT_IN_TYPES: Record<string, string> = {
  img: `jpg jpeg jpe jfif png apng gif webp avif heic heif jxl jp2 bmp tif tiff svg svgz ico psd xcf tga pcx ppm pgm pbm
    xpm exr dng cr2 cr3 crw nef arw orf raf rw2 pef srw`,
  video:
    'mp4 m4v mkv webm avi mov qt wmv asf flv f4v mpg mpeg mpe m2v m2ts mts vob ogv ogm 3gp 3g2 rm rmvb divx mxf dv',
  doc: `pdf epub mobi azw azw3 fb2 djvu djv chm cbz cbr ps xps doc docx odt odf rtf xls xlsx ods ppt pptx odp odg pages
    txt md markdown rst adoc tex org`,
  audio: `mp3 mp2 flac ogg oga opus spx m4a m4b aac alac wav aif aiff aifc au wma ape wv mpc tta mka ac3 dts dsf dff amr
    caf mid midi`,
  archive: `zip zipx 7z rar tar gz tgz bz2 tbz tbz2 xz txz zst tzst lz tlz lz4 lzma lzo z cab arj lha lzh ace cpio sit
    sitx`,
};

/** The types that go by what an entry is, and not by its name. */
const ENTRY_TYPES = ['file', 'dir'] as const;

/** What other tools call them. */
const SHORT_NAMES = new Map([
  ['f', 'file'],
  ['d', 'dir'],
  ['folder', 'dir'],
]);

const NO_FOLDER = TYPES.filter((type) => type !== 'dir');

/** The extensions of a built-in type, in lower case. None for any other name. */
export function builtInExtensions(name: string): string[] {
  return BUILT_IN_TYPES[name]?.split(/\s+/) ?? [];
}

/** What is wrong with the name of a type, if anything. `declared` are the names of the FileType resources. */
export function checkType(name: string, declared: readonly string[]): Problem | undefined {
  const known = [...new Set([...Object.keys(BUILT_IN_TYPES), ...ENTRY_TYPES, ...declared])];
  if (known.includes(name)) return undefined;
  const remedy =
    didYouMean(SHORT_NAMES.get(name) ?? name, known) ??
    `The types are ${known.join(', ')}. A FileType manifest adds another.`;
  return { code: 'not-found', message: `no file type is named "${name}"`, remedy };
}

/** The FileType resources that have been applied, by name. */
export function appliedTypes(paths: Paths): Record<string, FileType> {
  const types = readInventory(paths).resources.filter(({ kind, leaving }) => kind === 'FileType' && !leaving);
  return Object.fromEntries(types.map(({ name, spec }) => [name, spec as FileType]));
}

export function typePattern(name: string, declared: Record<string, FileType>): Pattern {
  const problem = checkType(name, Object.keys(declared));
  if (problem) throw AlcoveError.from(problem);
  if (Object.hasOwn(declared, name)) return { ...namePattern(declared[name]!), types: NO_FOLDER };
  const entryType = ENTRY_TYPES.find((type) => type === name);
  if (entryType) return { ...ANY_PATH, types: [entryType] };
  return { ...namePattern({ extensions: BUILT_IN_TYPES[name]!.split(/\s+/) }), types: NO_FOLDER };
}

function namePattern(type: FileType): Pattern {
  if (type.pattern !== undefined) return compilePattern(type.pattern, { ignoreCase: false });
  const endings = (type.extensions ?? []).map((extension) => escapeRegex(`.${extension.replace(/^\*?\./, '')}`));
  return { ...compilePattern(`(?:${endings.join('|')})$`, { ignoreCase: true }), quick: true };
}
