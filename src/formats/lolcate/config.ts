import fs from 'node:fs';
import { join } from 'node:path';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import { decodeText, splitLines } from '../text.ts';
import { parseToml } from '../toml.ts';

/** A database's `config.toml` and `ignores`. */
export interface LolcateDatabase {
  name: string;
  file: string;
  description: string;
  /** As written: `~` is not expanded. */
  dirs: string[];
  skip: 'none' | 'dirs' | 'files';
  ignoreSymlinks: boolean;
  ignoreHidden: boolean;
  gitignore: boolean;
  /** Without comments and empty lines. */
  ignores: string[];
}

/** The types that lolcate starts with, as regexes. */
export const FIRST_TYPES: Record<string, string> = {
  img: '.*\\.(jp.?g|png|gif|JP.?G)$',
  video: '.*\\.(flv|mp4|mp.?g|avi|wmv|mkv|3gp|m4v|asf|webm)$',
  doc: '.*\\.(pdf|chm|epub|djvu?|mobi|azw3|odf|ods|md|tex|txt|adoc)$',
  audio: '.*\\.(mp3|m4a|flac|ogg)$',
};

const SKIPS = new Map<unknown, LolcateDatabase['skip']>([
  ['None', 'none'],
  ['Dirs', 'dirs'],
  ['Files', 'files'],
]);

/** The databases in lolcate's configuration folder. */
export function lolcateNames(folder: string): string[] {
  const names = unlessMissing(() => fs.readdirSync(fsPath(folder))) ?? [];
  return names.filter((name) => fs.existsSync(fsPath(join(folder, name, 'config.toml')))).sort();
}

/** Each type's regex by name, or undefined if there is no such file. */
export async function readLolcateTypes(folder: string): Promise<Map<string, string> | undefined> {
  const file = join(folder, 'config.toml');
  const text = textOf(file);
  if (text === undefined) return undefined;
  const { types = {} } = await parseToml(text, file);
  const pairs = typeof types === 'object' && types ? Object.entries(types) : undefined;
  if (pairs?.every(([, regex]) => typeof regex === 'string')) return new Map(pairs as [string, string][]);
  throw new AlcoveError('bad-input', '[types] should give each name a regex in quotes', { position: { file } });
}

export async function readLolcateDatabase(folder: string, name: string): Promise<LolcateDatabase> {
  const file = join(folder, name, 'config.toml');
  const config = await parseToml(decodeText(fs.readFileSync(fsPath(file))), file);
  const refuse = (key: string, wanted: string): never => {
    const cause =
      key in config ? `"${key}" should be ${wanted}` : `"${key}" is missing, so the file is cut off or not lolcate's`;
    throw new AlcoveError('bad-input', cause, { position: { file } });
  };
  const flag = (key: string, value = config[key]): boolean =>
    typeof value === 'boolean' ? value : refuse(key, 'true or false');
  const { description, dirs, skip = 'None', gitignore = false } = config;
  const isPath = (dir: unknown): dir is string => typeof dir === 'string' && /^[^\0]+$/.test(dir);
  return {
    name,
    file,
    description: typeof description === 'string' ? description : refuse('description', 'text in quotes'),
    dirs: Array.isArray(dirs) && dirs.every(isPath) ? dirs : refuse('dirs', 'a list of folders in quotes'),
    skip: SKIPS.get(skip) ?? refuse('skip', '"None", "Dirs" or "Files"'),
    ignoreSymlinks: flag('ignore_symlinks'),
    ignoreHidden: flag('ignore_hidden'),
    gitignore: flag('gitignore', gitignore),
    ignores: splitLines(textOf(join(folder, name, 'ignores')) ?? '').filter((line) => !/^(#|\s*$)/.test(line)),
  };
}

function textOf(file: string): string | undefined {
  return unlessMissing(() => decodeText(fs.readFileSync(fsPath(file))));
}
