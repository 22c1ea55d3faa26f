// Reads an XML property list a piece at a time, since a library of 100,000 tracks is over 150 MB.
import { Parser } from 'htmlparser2';
import { AlcoveError } from '../../base/error.ts';

/** Numbers, dates and data are all given as their text. */
export type PlistValue = string | boolean | PlistValue[] | PlistDict;
export type PlistDict = Map<string, PlistValue>;

/**
 * Is given each dictionary when it is complete, with the keys of the dictionaries around it. What it returns takes the
 * dictionary's place, and with undefined nothing does. This is how a caller keeps only what it needs.
 */
export type Reducer = (dict: PlistDict, keys: string[]) => PlistValue | undefined;

const MAX_DEPTH = 100;
/** Longer text is cut. Only artwork and lyrics are ever that long. */
const MAX_TEXT = 16 * 1024;

interface Container {
  value: PlistDict | PlistValue[];
  /** In a dictionary, the key whose value comes next. */
  key?: string;
}

export function readPlist(chunks: Iterable<string>, file: string, reduce: Reducer): PlistValue | undefined {
  const refusal = (message: string): AlcoveError =>
    new AlcoveError('bad-input', message, {
      position: { file },
      remedy: 'In iTunes or Music, choose File > Library > Export Library.',
    });
  const top: PlistValue[] = [];
  const open: Container[] = [{ value: top }];
  let state = 'before' as 'before' | 'inside' | 'after';
  let text = '';

  const add = (value: PlistValue | undefined): void => {
    const container = open.at(-1);
    if (!container || value === undefined) return;
    if (Array.isArray(container.value)) container.value.push(value);
    else if (container.key !== undefined) container.value.set(container.key, value);
  };
  const closeContainer = (): void => {
    const value = open.pop()?.value;
    const keys = open.flatMap(({ key }) => key ?? []);
    add(value instanceof Map ? reduce(value, keys) : value);
  };
  const parser = new Parser(
    {
      onopentagname(name) {
        text = '';
        if (state === 'before' && name !== 'plist')
          throw refusal(`this is no iTunes library: it starts with <${name.slice(0, 40)}>`);
        if (state === 'before') state = 'inside';
        if (open.length > MAX_DEPTH) throw refusal('its elements are nested too deeply');
        if (name === 'dict' || name === 'array') open.push({ value: name === 'dict' ? new Map() : [] });
      },
      ontext(piece) {
        if (text.length < MAX_TEXT) text += piece;
      },
      onclosetag(name, isImplied) {
        const container = open.at(-1);
        if (name === 'plist') state = isImplied ? state : 'after';
        else if (name === 'dict' || name === 'array') closeContainer();
        else if (name === 'true' || name === 'false') add(name === 'true');
        else if (name !== 'key') add(text);
        else if (container) container.key = text.trim();
      },
    },
    { xmlMode: true },
  );
  for (const chunk of chunks) parser.write(chunk);
  parser.end();
  if (state === 'before') throw refusal('this is no iTunes library: it is not XML');
  if (state === 'inside') throw refusal('the library is cut off: </plist> is missing');
  return top[0];
}
