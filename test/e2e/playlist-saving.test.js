import fs from 'node:fs';
import { join } from 'node:path';
import { without } from '../support/needs.js';
import { cannotBeOrdinaryUser, ordinaryUser } from '../support/ordinary-user.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const read = (box, path) => fs.readFileSync(box.path(path), 'utf8');
const status = async (box) => (await box.alcove(['status'])).stdout;
const logs = async (box) => (await box.alcove(['logs', 'mix'])).stdout;

async function mount(box, files, spec) {
  box.declare('Playlist', 'mix', { files: files.map((path) => box.path(path)), mount: '../mix', ...spec });
  await box.alcove(['apply']);
}

/** The contents of the files in the data folder that were made in a mount, sorted. */
function unsaved(box) {
  const root = join(box.paths.data, 'unsaved');
  const found = fs.existsSync(root) ? fs.readdirSync(root, { recursive: true }) : [];
  const files = found.map((path) => join(root, path)).filter((path) => fs.statSync(path).isFile());
  return files.map((path) => fs.readFileSync(path, 'utf8')).sort();
}

/** Makes `m`, which holds the originals. On another disk than the data folder, a save has to copy. */
const DISKS = {
  "on the data folder's disk": (box) => box.mkdir('m'),
  'on another disk'(box) {
    const folder = fs.mkdtempSync('/dev/shm/alcove-test-');
    box.finally(() => fs.rmSync(folder, { recursive: true }));
    fs.symlinkSync(folder, box.path('m'));
  },
  'through fuse-native'(box) {
    box.env.ALCOVE_FUSE_ADDON = 'stock';
    DISKS['on another disk'](box);
  },
};

for (const [where, makeFolder] of Object.entries(DISKS)) {
  test(
    `sed, rsync and vim replace an original ${where}, with its mode and owner`,
    async (box) => {
      makeFolder(box);
      const original = box.write('m/a', 'one\n');
      fs.chmodSync(original, 0o640);
      if (!without.root()) fs.chownSync(original, 1234, 5678);
      const access = await box.sh('stat -c "%a %u %g" m/a');
      await mount(box, ['m/a']);
      const vim = 'vim -u NONE -i NONE -N -es -c "set writebackup backupskip= backupcopy=no"';
      const saves = {
        'two\n': 'sed -i s/one/two/ mix/a',
        'three\n': 'echo three > new; chmod 600 new; rsync -rt --no-whole-file new mix/a',
        'four\n': `${vim} -c s/three/four/ -c wq mix/a`,
        'five\n': `${vim} -c "set backupcopy=auto" -c s/four/x/ -c w -c s/x/five/ -c wq mix/a`,
        'six\n': 'echo six > mix/t; rm mix/a; mv mix/t mix/a',
        'seven\nlate\n': 'exec 3> mix/t; echo seven >&3; mv mix/t mix/a; grep -q seven m/a; echo late >&3; exec 3>&-',
      };
      for (const [expected, script] of Object.entries(saves)) {
        const before = read(box, 'm/a');
        const reader = fs.openSync(original, 'r');
        await box.sh(script);
        assert.equal(read(box, 'm/a'), expected, script);
        assert.equal(fs.readFileSync(reader, 'utf8'), before, `${script} wrote in place`);
        fs.closeSync(reader);
        assert.equal(await box.sh('cat mix/a; stat -c "%a %u %g" m/a; ls -A m/'), `${expected}${access}a\n`, script);
      }
      await box.until(async () => unsaved(box).length === 0 && (await box.list('mix')).join() === 'a');
      assert.doesNotMatch(await status(box), /names changed|no original/);
    },
    { skip: without.programs('rsync', 'vim') },
  );

  test(`a backup name holds the old contents of an original ${where}`, async (box) => {
    makeFolder(box);
    box.write('m/a', '1\n');
    await mount(box, ['m/a']);
    await box.sh('cd mix; sed -i.sed s/1/2/ a; mv a a.moved; tr 2 3 < a.moved > a; ln a a.link; sed -i s/3/4/ a');
    assert.equal(await box.sh('cd mix; cat a.sed a.moved a.link a ../m/a; ls -A ../m/'), '1\n2\n3\n4\n4\na\n');
    assert.equal(await box.sh('mv mix/a.sed mix/a; cat m/a; rm -rf mix/*; cat m/a'), '1\n1\n');
    await box.until(() => unsaved(box).length === 0);
  });
}

test(
  'metaflac and vorbiscomment save tags that need a new file',
  async (box) => {
    box.write('sound.raw', Buffer.alloc(40_000, 'sound'));
    box.mkdir('m');
    const raw = '--force-raw-format --endian=little --sign=signed --channels=1 --bps=16 --sample-rate=8000';
    await box.sh(`flac -s --no-padding ${raw} -o m/a.flac sound.raw; oggenc -Q -r -o m/a.ogg sound.raw`);
    await mount(box, ['m/a.flac', 'm/a.ogg']);
    await box.sh('metaflac --set-tag=TITLE=One mix/a.flac; vorbiscomment -a -t TITLE=Two mix/a.ogg');
    const tags = await box.sh('flac -st m/a.flac; metaflac --show-tag=TITLE m/a.flac; vorbiscomment m/a.ogg');
    assert.equal(tags, 'TITLE=One\nTITLE=Two\n');
    assert.deepEqual(
      [await box.list('m'), await box.list('mix'), unsaved(box)],
      [['a.flac', 'a.ogg'], ['a.flac', 'a.ogg'], []],
    );
  },
  { skip: without.programs('flac', 'metaflac', 'oggenc', 'vorbiscomment') },
);

test('renames between entries, and new files under names that were given up, change no original', async (box) => {
  const files = ['m/a', 'm/b', 'm/c', 'm/d'];
  for (const path of files) box.write(path, path);
  await mount(box, files);
  await box.sh('cd mix; mv a b; printf new > a; rm c; printf new > t; mv t c; mv d e; rm e; printf new > d');
  assert.equal(await box.sh('cd mix; cat a b c d'), 'newm/anewnew');
  assert.deepEqual(
    files.map((path) => read(box, path)),
    files,
  );
});

test('a file that is never saved outlasts a reload, a kill and an unmount, and the user is told where it is', async (box) => {
  box.write('m/a', 'a');
  box.write('m/b', 'b');
  await mount(box, ['m/a']);
  await box.sh('printf draft > mix/notes; printf edited > mix/t');
  await mount(box, ['m/a', 'm/b']);
  await box.sh('mv mix/t mix/b');
  assert.deepEqual([read(box, 'm/b'), await box.list('mix')], ['edited', ['a', 'b', 'notes']]);
  const told = /1 file made in the mount and saved to no original \(notes\): kept in (\S+)/;
  assert.match(await status(box), told);

  const [{ pid }] = (await box.json(['status'])).resources;
  process.kill(pid, 'SIGKILL');
  await box.until(async () => (await status(box)).includes('died'));
  await box.alcove(['apply']);
  assert.match(await logs(box), told);
  const [, folder] = told.exec((await box.alcove(['down'])).stdout);
  assert.equal(fs.readFileSync(join(folder, 'notes'), 'utf8'), 'draft');
  assert.deepEqual([await box.list('m'), await box.list('mix').catch(() => [])], [['a', 'b'], []]);
});

test('a worker that is killed while it copies a save leaves the original whole, and nothing beside it', async (box) => {
  DISKS['on another disk'](box);
  box.write('m/a', 'old');
  await mount(box, ['m/a']);
  const [{ pid }] = (await box.json(['status'])).resources;
  // Holes take no room, but reading them takes long enough for the kill to fall inside the copy.
  await box.sh('printf new > mix/t; truncate -s 200G mix/t');
  const save = box.start('mv', ['mix/t', 'mix/a']);
  const root = join(box.paths.data, 'unsaved');
  await box.until(() => fs.readdirSync(root).some((name) => name.endsWith('.note')));
  process.kill(pid, 'SIGKILL');
  assert.notEqual((await save.done).code, 0);
  assert.deepEqual([fs.readdirSync(box.path('m')), read(box, 'm/a')], [['a'], 'old']);
  assert.match((await box.alcove(['down'])).stdout, /saved to no original \(t\)/);
});

test(
  "an ordinary user can't replace another's file by renaming, vim's way writes it in place, and others make no files",
  async (box) => {
    fs.chmodSync(box.write('m/theirs', 'old\n'), 0o666);
    box.write('m/own', 'old\n');
    box.declare('Playlist', 'mix', { files: ['../m/theirs', '../m/own'], mount: { path: '../mix', allowOther: true } });
    const user = await ordinaryUser(box, { allowOther: true });
    fs.chmodSync(box.dir, 0o755);
    fs.chownSync(box.path('m/theirs'), 1234, 1234);
    const asUser = (script, options) => user.run('sh', ['-ec', script], options);
    const alcove = `${process.execPath} ${ALCOVE}`;
    await asUser(`${alcove} apply; sed -i s/old/new/ mix/own`);
    await assert.rejects(asUser('sed -i s/old/new/ mix/theirs'), /not permitted/);
    assert.deepEqual([read(box, 'm/own'), read(box, 'm/theirs')], ['new\n', 'old\n']);
    await asUser('cd mix; mv theirs theirs~; echo in place > theirs; rm theirs~');
    assert.equal(await box.sh('cat m/theirs; stat -c "%a %u" m/theirs; ls -A m'), 'in place\n666 1234\nown\ntheirs\n');
    const stranger = ['--reuid=1234', '--regid=1234', '--clear-groups', 'sh', '-ec', 'cat mix/own; touch mix/x'];
    const { stderr } = await user.asRoot('setpriv', stranger, { code: 1 });
    assert.match(stderr, /touch.*Permission denied/);
    await asUser(`${alcove} down`);
  },
  { skip: cannotBeOrdinaryUser() },
);

for (const where of ["on the data folder's disk", 'on another disk']) {
  test(
    `\`mv -b\` does not move an original ${where} onto its own entry`,
    async (box) => {
      DISKS[where](box);
      box.write('m/a', 'precious');
      await mount(box, ['m/a']);
      assert.match(await box.sh('LC_ALL=C mv -b m/a mix/ 2>&1 || true'), /Device or resource busy/);
      assert.deepEqual([read(box, 'm/a'), await box.list('mix'), unsaved(box)], ['precious', ['a'], []]);
      await box.sh('printf another > b; mv -b b mix/a');
      assert.deepEqual([read(box, 'm/a'), read(box, 'mix/a~')], ['another', 'precious']);
    },
    { skip: without.addon() },
  );
}

test('on fuse-native too, an original is not moved onto its own entry', async (box) => {
  box.env.ALCOVE_FUSE_ADDON = 'stock';
  box.write('m/a', 'precious');
  await mount(box, ['m/a']);
  const byTemporaryFile = 'exec 3< m/a; cat <&3 > mix/a.part; exec 3<&-; mv mix/a.part mix/a && rm m/a';
  for (const move of ['mv -b m/a mix/', byTemporaryFile]) {
    assert.match(
      await box.sh(`export LC_ALL=C; exec 2>&1; ${move} || true; rm -f mix/a.part`),
      /Device or resource busy/,
    );
    assert.equal(read(box, 'm/a'), 'precious');
  }
});

test(
  'a file manager does not move an original onto its own entry by way of a temporary file',
  async (box) => {
    box.write('m/a', 'precious');
    await mount(box, ['m/a']);
    const saveFrom = (source, filter) =>
      `exec 3< ${source}; ${filter} <&3 > mix/a.part; exec 3<&-; mv mix/a.part mix/a`;
    const move = `export LC_ALL=C; exec 2>&1; ${saveFrom('m/a', 'cat')} && rm m/a; rm -f mix/a.part`;
    assert.match(await box.sh(move), /Device or resource busy/);
    assert.equal(read(box, 'm/a'), 'precious');

    await box.sh(saveFrom('m/a', 'sed s/precious/PRECIOUS/'));
    assert.equal(read(box, 'm/a'), 'PRECIOUS');
    box.write('other/a', 'PRECIOUS');
    await box.sh(saveFrom('other/a', 'cat'));
    assert.deepEqual([read(box, 'm/a'), unsaved(box)], ['PRECIOUS', []]);
  },
  { skip: without.addon() },
);

test(
  'a save through a bind mount is not taken for a copy onto itself',
  async (box) => {
    box.write('m/a', 'same\n');
    box.mkdir('bound');
    await mount(box, ['m/a']);
    await box.run('unshare', [
      '-m',
      'sh',
      '-ec',
      'mount --bind mix bound; sed -i s/absent/x/ bound/a; sed -i s/same/SAME/ bound/a',
    ]);
    assert.equal(read(box, 'm/a'), 'SAME\n');
  },
  { skip: without.root() || without.programs('unshare') },
);

test(
  'an entry that is shown as a link can be opened at once after a save',
  async (box) => {
    box.write('m/a', 'one\n');
    await mount(box, ['m/a'], { present: 'symlinks' });
    assert.equal(await box.sh('sed -i s/one/two/ mix/a; cat mix/a m/a; test -L mix/a'), 'two\ntwo\n');
  },
  { skip: without.addon() },
);

test('copying a file onto itself is refused, by whichever way it is read', async (box) => {
  box.write('m/a', 'precious');
  box.write('other/a', 'replaced');
  box.declare('Playlist', 'twin', { files: [box.path('m/a')], mount: '../twin' });
  await mount(box, ['m/a']);
  await box.sh('ln m/a other/hard; mkdir other/deep; ln m/a other/deep/a; ln -s m/a soft');
  const copies = ['cp m/a mix/', 'cp -f m/a mix/', 'cp soft mix/a', 'cp other/deep/a mix/', 'cp twin/a mix/'];
  for (const script of [...copies, 'mv m/a mix/', 'install m/a mix/', 'cat < m/a > mix/a']) {
    await assert.rejects(box.sh(script), undefined, script);
    assert.equal(await box.sh('cat m/a mix/a'), 'preciousprecious', script);
  }
  assert.match(await logs(box), /refused to empty .*copied onto itself/);
  assert.equal(await box.sh('cp other/a mix/; cat m/a'), 'replaced');
  // Node truncates through a descriptor, and removes the entry when that fails.
  await assert.rejects(box.run(process.execPath, ['-e', 'fs.copyFileSync("m/a", "mix/a")']), /EBUSY/);
  assert.equal(read(box, 'm/a'), 'replaced');
});

test.run();
