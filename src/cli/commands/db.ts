import { defineCommand } from '../command.ts';
import { runVerb, VERBS } from '../db/verbs.ts';

export default defineCommand({
  summary: "Read and change favourites, recent plays and facets, by Peek's keys",
  usage: 'VERB [ARGUMENT…]',
  arity: [1, Infinity],
  description: [
    "A record is a key and a file's name. The keys are fav/COLLECTION, rec/COLLECTION and has/COLLECTION/FACET/VALUE.",
    '',
    "  get [KEY]               print a key's records, or all, as `Data: KEY --- VALUE`",
    '  getpre PREFIX           the same for every key that starts with PREFIX',
    '  getsli PREFIX           print what stands between PREFIX and the next /, once each',
    '  getkeys VALUE           print the keys that hold VALUE',
    '  put KEY VALUE           add a record; under rec/, a name counts as played now',
    '  del KEY [VALUE]         delete a record, or a whole key; an imported one stays off',
    '  delpre PREFIX           print and delete the records of every key that starts with PREFIX',
    '  restore PREFIX          bring back the imported records that were deleted',
    "  import COLLECTION FILE  add a file's records, once; a FacetImport follows its file instead",
    '    --encoding NAME       the encoding of that file, such as windows-1251',
    '    --key COLUMN          the title of the column that holds the names',
  ].join('\n'),
  examples: [
    'alcove db put fav/NES "Some Game.nes"',
    'alcove db getsli has/NES/Genre/',
    'alcove db import NES nes.tsv',
  ],
  options: {},
  // A game's name may start with a dash.
  raw: true,
  completes: Object.keys(VERBS),
  run: (args, _options, context) => runVerb(args, context),
});
