import fs from 'node:fs';
import { cached } from '../../scripts/cross/cache.js';
import { mirrors } from '../../scripts/cross/debian.js';
import { ARM64, X64 } from '../../scripts/cross/targets.js';
import { runTool } from '../../scripts/cross/tools.js';
import { assert, test } from '../support/test.js';
import { debFor, SLOWLY, tryMainJob, tryMedia } from './main-job.js';

for (const target of [X64, ARM64]) {
  test(
    `lintian finds no error in the package for ${target.debian}`,
    async (box) => {
      const args = ['--allow-root', '--fail-on', 'error', debFor(target)];
      const { code, stdout, stderr } = await box.run('lintian', args, { code: 'any' });
      console.log(stdout);
      assert.equal(code, 0, stderr);
    },
    SLOWLY,
  );
}

/** A minimal Debian 12, with fuse3 and Debian's own Node, which is too old. */
function bareDebian() {
  const choice = ['--variant=apt', '--include=fuse3,nodejs', 'bookworm'];
  return cached('bare', choice, async (folder) =>
    runTool('mmdebstrap', [...choice, `${folder}/root`, ...(await mirrors())]),
  );
}

test(
  'in a bare Debian 12, the package explains that its Node is too old, and with a newer one does the main job',
  async (box) => {
    const root = box.path('root');
    await box.run('cp', ['-a', `${await bareDebian()}/root`, root]);
    // The mount table has only mounts that lie inside a chroot, so its root must be one.
    await box.run('mount', ['--bind', root, root]);
    await box.run('mount', ['-t', 'proc', 'proc', `${root}/proc`]);
    // A first boot makes these two.
    fs.symlinkSync('/proc/self/mounts', `${root}/etc/mtab`);
    await box.run('mknod', ['-m', '666', `${root}/dev/fuse`, 'c', '10', '229']);
    const inRoot = (line, { user = 'root', ...options } = {}) => {
      const env = {
        PATH: '/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin',
        ALCOVE_HOME: undefined,
        ALCOVE_RUNTIME: undefined,
      };
      return box.run('chroot', [root, 'su', user, '-c', `cd; ${line}`], { env, ...options });
    };
    await inRoot('useradd -m ann; ! command -v cc gcc make python3', { env: { PATH: process.env.PATH } });

    fs.copyFileSync(debFor(X64), `${root}/alcove.deb`);
    const tooOld = /Alcove needs Node 22\.12 or later.*This is 18\./;
    assert.match((await inRoot('dpkg -i /alcove.deb')).stderr, tooOld);
    for (const line of ['alcove find moon', 'alcove-locate moon']) {
      assert.match((await inRoot(line, { code: 1 })).stderr, tooOld);
    }

    fs.copyFileSync(process.execPath, `${root}/usr/local/bin/node`);
    const asAnn = async (line) => (await inRoot(line, { user: 'ann' })).stdout;
    await tryMainJob(box, asAnn, { home: 'root/home/ann' });
    await tryMedia(box, asAnn, { home: 'root/home/ann' });

    assert.equal((await inRoot('dpkg --verify alcove')).stdout, '');
    await inRoot('dpkg --purge alcove');
    assert.equal((await inRoot('find /usr /lib/ /etc -iname "*alcove*"')).stdout, '');
  },
  SLOWLY,
);

test(
  'the package runs wherever it is unpacked, and its units, desktop entry, completions and man page are sound',
  async (box) => {
    const top = box.path('some where');
    await box.run('dpkg-deb', ['-x', debFor(X64), top]);
    const env = { PATH: `${top}/usr/bin:${process.env.PATH}` };
    const shell = async (line) => (await box.run('bash', ['-c', line], { env, cwd: top })).stdout;
    await tryMainJob(box, shell);
    assert.match(await shell('alcove-locate Moon'), /Moon Song\.mp3\n$/);

    await shell('desktop-file-validate usr/share/applications/alcove-open.desktop');
    assert.match(await shell('zcat usr/share/man/man1/alcove-locate.1.gz'), /^\.TH ALCOVE 1/);
    const complete = 'COMP_WORDS=(alcove fin) COMP_CWORD=1; _alcove; echo $COMPREPLY';
    assert.equal(await shell(`. usr/share/bash-completion/completions/alcove; ${complete}`), 'find\n');
    for (const unit of ['lib/systemd/system/alcove.service', 'usr/lib/systemd/user/alcove.service']) {
      const text = fs.readFileSync(`${top}/${unit}`, 'utf8');
      assert.match(text, /^ExecStart=\/usr\/bin\/alcove watch$/m);
      // systemd checks that the program is there.
      const copy = box.write('units/alcove.service', text.replace('/usr/bin/alcove', '/bin/true'));
      assert.doesNotMatch((await box.run('systemd-analyze', ['verify', copy])).stderr, /alcove/);
    }
  },
  SLOWLY,
);
