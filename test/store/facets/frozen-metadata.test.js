import fs from 'node:fs';
import { join } from 'node:path';
import { readChecksums } from '../../../src/store/facets/checksums.ts';
import { readImports } from '../../../src/store/facets/imports.ts';
import { readMatches } from '../../../src/store/facets/matches.ts';
import { importedTables, keysOf } from '../../../src/store/facets/read.ts';
import { assert, test } from '../../support/test.js';

test("checksums, rows' folders and a count of no matches open as they were first stored", (box) => {
  const { paths } = box;
  fs.cpSync(join(import.meta.dirname, 'fixtures/metadata-1'), paths.data, { recursive: true });
  const checksum = { crc32: 1, size: 2064, variants: [2], file: { size: 2064, mtimeMs: 1_700_000_000_000 } };
  assert.deepEqual(readChecksums(paths, 'nes/nes').get('Hacks/Kite.nes'), checksum);
  assert.deepEqual(importedTables(paths, 'NES')[0].folders, ['Hacks']);
  assert.deepEqual(keysOf(paths, 'Kite Duel.mra'), ['has/NES/Genre/Action', 'has/NES/Genre/Maze']);
  assert.equal(readMatches(paths, readImports(paths)[0].head).example, 'kited');
});

test.run();
