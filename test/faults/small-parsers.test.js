// The readers of whole formats are fuzzed beside their other tests. These are the parsers of lines, names and flags.
import fc from 'fast-check';
import { toBytes } from '../../src/base/bytes.ts';
import { AlcoveError } from '../../src/base/error.ts';
import { sizeCondition, timeCondition } from '../../src/search/conditions.ts';
import { trackFiles } from '../../src/formats/cue-sheet.ts';
import { nameTags } from '../../src/formats/facets/name-tags.ts';
import { rebaseIgnore } from '../../src/formats/lolcate/ignores.ts';
import { pathInUrl } from '../../src/formats/playlists/file-url.ts';
import { decodeText } from '../../src/formats/text.ts';
import { selectionOf } from '../../src/fs/views/search/words.ts';
import { withBlock, startupBlock } from '../../src/mister/startup-script.ts';
import { withTimeLimit } from '../../src/search/time-limit.ts';
import { SEED } from '../support/soak.js';
import { assert, test } from '../support/test.js';

const BLOCK = startupBlock('/media/fat/alcove/service', '');
const FACETS = { names: () => ['players'] };
const PIECES = [...' \t\r\n\0"\\/*?()[]{}%,.-+!:19aé', '\udce9', '\ufeff', '**/', '__proto__', 'constructor'];

/** A sample, the parser, and how often a piece of it may be repeated: a name is short, and a file is not. */
const PARSERS = {
  'a cue sheet': [
    'FILE "a b.bin" BINARY\n  TRACK 01 AUDIO\n2 600 0 2352 b.raw 0\n',
    (text) => trackFiles(toBytes(text)),
    100_000,
  ],
  'a text of unknown encoding': ['a\0b\0\n\0', (text) => decodeText(toBytes(text)), 100_000],
  'a start-up script': [
    `#!/bin/sh\n${BLOCK.join('\n')}\nexit 0\n`,
    (text) => withBlock(text, BLOCK, 'script'),
    100_000,
  ],
  'a file URL': ['file://localhost/C:/a%20b%E9.mp3', pathInUrl, 100_000],
  "a rule of lolcate's": ['!/home/*/a/**/b/', (text) => rebaseIgnore(text, '/home/me/a'), 250],
  'tags in a name': ['Game (USA, Europe) (En,Fr) (Rev 1) (JU) [!].nes', nameTags, 250],
  "a search folder's name": ['"a b" type:audio in:home *.flac (c|d)', (name) => selectionOf(name, {}, FACETS), 250],
  "a search folder's name with conditions": [
    'a -b genre:jazz,"cool jazz" year:1955..1965 size:>1G -players:2 sort:size-',
    (name) => selectionOf(name, { conditions: true, ignoreAccents: true }, FACETS),
    250,
  ],
  'a size': ['+1.5 GiB', sizeCondition, 250],
  'a date': ['2024-02-29 12:00', (text) => timeCondition('--newer', text, 0), 250],
};

for (const [name, [sample, parse, most]] of Object.entries(PARSERS)) {
  test(`no change to ${name} gives a crash or a hang`, () => {
    const times = fc.oneof({ arbitrary: fc.nat(2), weight: 30 }, { arbitrary: fc.constant(most), weight: 1 });
    const edit = fc.tuple(fc.nat(sample.length), fc.nat(3), fc.constantFrom(...PIECES), times);
    const edited = (text, [at, cut, piece, count]) => text.slice(0, at) + piece.repeat(count) + text.slice(at + cut);
    for (const edits of fc.sample(fc.array(edit, { maxLength: 4 }), { seed: SEED, numRuns: 500 })) {
      try {
        withTimeLimit(20_000, () => parse(edits.reduce(edited, sample)));
      } catch (error) {
        assert.ok(error instanceof AlcoveError && error.code !== 'timeout', `${JSON.stringify(edits)}: ${error.stack}`);
      }
    }
  });
}

test.run();
