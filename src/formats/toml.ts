import { AlcoveError } from '../base/error.ts';

let library: typeof import('smol-toml') | undefined;

/** Parses TOML that begins at `firstLine` of `file`. A fault is reported with its place. */
export async function parseToml(text: string, file: string, firstLine = 1): Promise<Record<string, unknown>> {
  library ??= await import('smol-toml');
  try {
    return library.parse(text);
  } catch (error) {
    if (!(error instanceof library.TomlError)) throw error;
    const cause = error.message.split('\n')[0]!.replace('Invalid TOML document: ', '');
    const excerpt = text.split(/\r?\n/)[error.line - 1];
    throw new AlcoveError('bad-input', `the TOML is broken or cut off: ${cause}`, {
      position: { file, line: firstLine + error.line - 1, column: error.column, excerpt },
    });
  }
}
