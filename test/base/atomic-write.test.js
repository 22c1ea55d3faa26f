import fs from 'node:fs';
import { replaceFile, writeAtomic } from '../../src/base/atomic-write.ts';
import { writePieces } from '../../src/base/write-pieces.ts';
import { without } from '../support/needs.js';
import { NOBODY } from '../support/ordinary-user.js';
import { assert, test } from '../support/test.js';

const WRITERS = {
  writeAtomic: (file, text, mode) => writeAtomic(file, text, mode),
  writePieces: (file, text, mode) => replaceFile(file, (temporary) => writePieces(temporary, file, [text], mode)),
};

function accessTo(file) {
  const { mode, uid, gid } = fs.statSync(file);
  return { mode: mode & 0o777, uid, gid };
}

async function withUmask(mask, work) {
  const before = process.umask(mask);
  try {
    await work();
  } finally {
    process.umask(before);
  }
}

async function asNobody(work) {
  process.setegid(NOBODY);
  process.seteuid(NOBODY);
  try {
    await work();
  } finally {
    process.seteuid(0);
    process.setegid(0);
  }
}

for (const [name, write] of Object.entries(WRITERS)) {
  test(`${name}: a replaced file keeps its mode, whatever the umask`, async (box) => {
    for (const mask of [0o000, 0o022, 0o077]) {
      for (const mode of [0o600, 0o640, 0o664, 0o755, 0o444]) {
        const file = box.write(`file-${mask}-${mode}`, 'old');
        fs.chmodSync(file, mode);
        await withUmask(mask, () => write(file, 'new', 0o666));
        assert.equal(fs.readFileSync(file, 'utf8'), 'new');
        assert.equal(accessTo(file).mode, mode);
      }
    }
  });

  test(`${name}: a new file is private unless a mode is given, and obeys the umask`, async (box) => {
    await withUmask(0o027, async () => {
      await write(box.path('private'), 'new');
      await write(box.path('shared'), 'new', 0o666);
    });
    assert.equal(accessTo(box.path('private')).mode, 0o600);
    assert.equal(accessTo(box.path('shared')).mode, 0o640);
  });

  test(
    `${name}: a file that root replaces keeps its owner and group`,
    async (box) => {
      const file = box.write('theirs', 'old');
      fs.chownSync(file, NOBODY, 1234);
      fs.chmodSync(file, 0o640);
      await write(file, 'new');
      assert.deepEqual(accessTo(file), { mode: 0o640, uid: NOBODY, gid: 1234 });
    },
    { skip: without.root() },
  );

  test(
    `${name}: a user who may not keep the owner still replaces the file, with its mode`,
    async (box) => {
      const file = box.write('shared/file', 'old');
      fs.chmodSync(box.dir, 0o755);
      fs.chmodSync(box.path('shared'), 0o777);
      fs.chownSync(file, 1234, 1234);
      fs.chmodSync(file, 0o666);
      await asNobody(() => write(file, 'new'));
      assert.equal(fs.readFileSync(file, 'utf8'), 'new');
      assert.deepEqual(accessTo(file), { mode: 0o666, uid: NOBODY, gid: NOBODY });
    },
    { skip: without.root() },
  );
}

test('the temporary file is no more open than the old file before its first byte', async (box) => {
  const file = box.write('secret', 'old');
  fs.chmodSync(file, 0o600);
  let seen;
  function* pieces(temporary) {
    seen = accessTo(temporary);
    yield 'new';
  }
  const before = accessTo(file);
  await withUmask(0, () => replaceFile(file, (temporary) => writePieces(temporary, file, pieces(temporary), 0o666)));
  assert.deepEqual(seen, before);
});

test.run();
