import fs from 'node:fs';

/**
 * Plugs in a device: a pty at `path`, whose other side is this object. `heard` is all that it has been sent, a character
 * a byte, and `expect(text)` waits for the next bytes and compares them.
 */
export async function plugIn(box, path = 'device') {
  const socat = box.start('socat', [`pty,rawer,link=${box.path(path)}`, 'stdio']);
  await box.until(() => fs.existsSync(box.path(path)));
  let taken = 0;
  const heard = () => socat.output().bytes.toString('latin1');
  return {
    heard,
    say: (text) => new Promise((done) => socat.stdin.write(Buffer.from(text, 'latin1'), done)),
    async expect(text, timeout) {
      await box.until(() => heard().length >= taken + text.length, timeout).catch(() => {});
      const next = heard().slice(taken, (taken += text.length));
      if (next !== text) throw new Error(`the device got ${JSON.stringify(next)}, not ${JSON.stringify(text)}`);
    },
    unplug() {
      socat.kill();
      return socat.done;
    },
  };
}

/** A picture for tty2oled, in the form that GIMP exports. */
export function pictureFile(bytes) {
  const rows = bytes.toString('hex').replace(/../g, '0x$&,').replace(/.{80}/g, '$&\n');
  return `#define pic_width 256\n#define pic_height 64\nstatic char pic_bits[] = {\n${rows}};\n`;
}
