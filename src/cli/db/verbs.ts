// The verbs of `alcove db`. Peek's manner adds the lines that `peek db` prints around the records.
import { resolve } from 'node:path';
import { AlcoveError } from '../../base/error.ts';
import { counted } from '../../base/quantities.ts';
import { didYouMean } from '../../base/suggest.ts';
import type { FacetRecord } from '../../store/facets/keys.ts';
import { countTakenOff, keysOf, recordsUnder, valuesOf } from '../../store/facets/read.ts';
import { deleteRecord, deleteUnder, putRecord, putRecords, restoreUnder } from '../../store/facets/write.ts';
import { checkArity } from '../arguments.ts';
import type { Context } from '../command.ts';

/** What `peek db` says beside the records. `alcove db` says none of it. */
export interface Chatter {
  /** The line before the records. */
  found(any: () => boolean): void;
  line(text: string): void;
}

export interface Verb {
  /** The arguments, those that may be left out in brackets. */
  usage: string;
  /** Peek's complaint about a missing argument. */
  missing?: string;
  run(args: string[], context: Context, chatter?: Chatter): Promise<void> | void;
}

function print(records: Iterable<FacetRecord>, { terminal }: Context): void {
  for (const [key, value] of records) terminal.line(terminal.show(`Data: ${key} --- ${value}`));
}

/** Peek says that it found data wherever its cursor lands on a key, whether or not that has the prefix. */
function anyFrom(prefix: string, { paths }: Context): () => boolean {
  return () => {
    const [first] = recordsUnder(paths, prefix);
    if (first) return true;
    for (const [key] of recordsUnder(paths)) if (key >= prefix) return true;
    return false;
  };
}

/** Runs a deletion, and says so if it reached records that belong to an import. */
async function deleting(prefix: string, { paths, terminal }: Context, remove: () => Promise<unknown>): Promise<void> {
  const before = countTakenOff(paths, prefix);
  await remove();
  const count = countTakenOff(paths, prefix) - before;
  if (count > 0)
    terminal.note(`${counted(count, 'imported record')} taken off for good; \`alcove db restore\` undoes that.`);
}

export const VERBS: Record<string, Verb> = {
  get: {
    usage: '[KEY]',
    run([key], context, chatter) {
      const { paths } = context;
      const records = (): Iterable<FacetRecord> =>
        key === undefined ? recordsUnder(paths) : valuesOf(paths, key).map((value) => [key, value]);
      chatter?.found(() => !records()[Symbol.iterator]().next().done);
      print(records(), context);
    },
  },
  getpre: {
    usage: 'PREFIX',
    missing: 'Get prefix command requires prefix',
    run([prefix = ''], context, chatter) {
      chatter?.found(anyFrom(prefix, context));
      print(recordsUnder(context.paths, prefix), context);
    },
  },
  getsli: {
    usage: 'PREFIX',
    missing: 'Get slice command requires prefix',
    run([prefix = ''], context, chatter) {
      chatter?.found(anyFrom(prefix, context));
      const slices = new Set<string>();
      for (const [key] of recordsUnder(context.paths, prefix)) slices.add(key.slice(prefix.length).split('/')[0]!);
      for (const slice of slices) context.terminal.line(context.terminal.show(slice));
    },
  },
  getkeys: {
    usage: 'VALUE',
    missing: 'Keys command requires value',
    run([value = ''], context, chatter) {
      chatter?.found(anyFrom('', context));
      for (const key of keysOf(context.paths, value)) context.terminal.line(context.terminal.show(`Data: ${key}`));
    },
  },
  put: {
    usage: 'KEY VALUE',
    missing: 'Put command requires key and value',
    async run([key = '', value = ''], { paths }, chatter) {
      chatter?.line(`Putting: ${key} --- ${value}`);
      if (!key || !value) throw new AlcoveError('usage', 'a key or a value is empty');
      await putRecord(paths, key, value);
    },
  },
  del: {
    usage: 'KEY [VALUE]',
    missing: 'Delete command requires key',
    run([key = '', ...value], context, chatter) {
      chatter?.line(`Deleting: ${key} --- ${value[0] ?? '(null)'}`);
      return deleting(key, context, () => deleteRecord(context.paths, key, ...value.slice(0, 1)));
    },
  },
  delpre: {
    usage: 'PREFIX',
    missing: 'Get prefix command requires prefix',
    run([prefix = ''], context, chatter) {
      // An unset shell variable must not cost every favourite.
      if (!prefix)
        throw new AlcoveError('usage', 'an empty prefix would delete every record', {
          remedy: 'Give `fav/`, `rec/` or `has/`.',
        });
      chatter?.found(anyFrom(prefix, context));
      const doomed = [...recordsUnder(context.paths, prefix)];
      // They are printed afterwards, since a closed pipe ends the command.
      return deleting(prefix, context, () => deleteUnder(context.paths, prefix).then(() => print(doomed, context)));
    },
  },
  restore: {
    usage: 'PREFIX',
    async run([prefix = ''], { paths, terminal }) {
      const count = countTakenOff(paths, prefix);
      await restoreUnder(paths, prefix);
      terminal.note(`${counted(count, 'record')} restored.`);
    },
  },
  import: {
    usage: 'COLLECTION FILE',
    missing: 'Import command requires core name and filename',
    async run([collection = '', file = ''], { paths, terminal }, chatter) {
      if (!/^[^/]+$/.test(collection)) throw new AlcoveError('usage', `"${collection}" can't be a collection's name`);
      chatter?.line(`Importing data for core: ${collection}`);
      chatter?.line(`Opening ${file}`);
      const said: string[] = [];
      const listener = chatter && {
        header: (titles: string[]) => said.push(...titles.map((title) => `Header: ${title}`)),
        row: (name: string, values: [string, string][]) =>
          said.push(name, ...values.flatMap(([title, value]) => (value.trim() ? ` - ${title}: ${value.trim()}` : []))),
      };
      const { readFacetFile } = await import('../../formats/facets/facet-file.ts');
      const { table, rows } = await readFacetFile(resolve(file), { facets: chatter ? 'all' : 'suited', listener });
      const records = function* (): Generator<FacetRecord> {
        for (const key of table.keys.keys())
          for (const name of table.get(key)) yield [`has/${collection}/${key}`, name];
      };
      await putRecords(paths, records());
      if (chatter) for (const line of said) chatter.line(line);
      else terminal.note(`${counted(table.size, 'record')} from ${counted(rows, 'row')}.`);
    },
  },
};

/** The least and the most arguments of a verb. */
export function arityOf({ usage }: Verb): [number, number] {
  const words = usage.split(' ');
  return [words.filter((word) => !word.startsWith('[')).length, words.length];
}

export function runVerb([name = '', ...args]: string[], context: Context): Promise<void> | void {
  if (!Object.hasOwn(VERBS, name)) {
    throw new AlcoveError('usage', `"${name}" is not a verb of db`, { remedy: didYouMean(name, Object.keys(VERBS)) });
  }
  const verb = VERBS[name]!;
  checkArity(args, arityOf(verb), `alcove db ${name} ${verb.usage}`);
  return verb.run(args, context);
}
