// The files of the Debian package outside /usr/lib/alcove. Most come from the templates that `alcove setup` fills in.
import fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';

const DEBIAN = join(import.meta.dirname, 'debian');

/** The line that tells `alcove setup` that it may replace a file. These files are dpkg's. */
const SETUP_MARK = /^.*Written by `alcove setup.*\n/m;

/** A template with each `@NAME@` filled in. */
export function fillIn(template, values = {}) {
  const valueOf = (placeholder, name) => {
    if (!(name in values)) throw new Error(`${template} has ${placeholder}, for which the package has no value`);
    return values[name];
  };
  const text = fs.readFileSync(template, 'utf8').replace(SETUP_MARK, '');
  return Buffer.from(text.replace(/@([A-Z]+)@/g, valueOf));
}

/** `facts` are the VERSION, MAINTAINER and DATE of the package. */
export function systemFiles(root, facts) {
  const fromInit = (name, values) => fillIn(join(root, 'init', name), values);
  const unit = (values) => fromInit('systemd/alcove.service', { COMMAND: '/usr/bin/alcove watch', ...values });
  const compressed = (contents) => gzipSync(contents, { level: 9 });
  return new Map([
    // Neither unit is enabled, since there is nothing to watch before `alcove init`. `User=` gives the unit a HOME.
    ['usr/lib/systemd/user/alcove.service', unit({ ENVIRONMENT: '', TARGET: 'default.target' })],
    ['lib/systemd/system/alcove.service', unit({ ENVIRONMENT: 'User=root', TARGET: 'multi-user.target' })],
    // Not alcove-folder.desktop, which could take M3U from a user's player. Only `alcove setup desktop` can prevent that.
    ['usr/share/applications/alcove-open.desktop', fromInit('desktop/alcove-open.desktop', { COMMAND: 'alcove open' })],
    ['usr/share/mime/packages/alcove-playlist.xml', fromInit('desktop/alcove-playlist.xml')],
    ['usr/share/bash-completion/completions/alcove', fromInit('completions/alcove.bash')],
    ['usr/share/zsh/vendor-completions/_alcove', fromInit('completions/alcove.zsh')],
    ['usr/share/fish/vendor_completions.d/alcove.fish', fromInit('completions/alcove.fish')],
    ['usr/share/man/man1/alcove.1.gz', compressed(fs.readFileSync(join(root, 'dist/man/alcove.1')))],
    ['usr/share/doc/alcove/changelog.gz', compressed(fillIn(join(DEBIAN, 'changelog'), facts))],
    ['usr/share/doc/alcove/copyright', fillIn(join(DEBIAN, 'copyright'), { LICENSE: licenceOf(root) })],
    ['usr/share/lintian/overrides/alcove', join(DEBIAN, 'lintian-overrides')],
  ]);
}

const licenceOf = (root) => fs.readFileSync(join(root, 'LICENSE'), 'utf8').trim();
