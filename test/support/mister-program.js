// A stand-in for the MiSTer's own program, as a process of that name. It makes the opens that Main_MiSTer makes for each
// core, in their order, and looks for a games folder by the core's own spelling. It shares no table with Alcove.
import { fork } from 'node:child_process';
import fs from 'node:fs';
import { basename, dirname, extname } from 'node:path';

/** Starts it in a sandbox. Each method of `Program` below becomes an async function of the result. */
export function startMister(box, name = 'MiSTer') {
  const child = fork(import.meta.filename, [name], { env: box.env, execArgv: [] });
  box.finally(() => new Promise((done) => child.once('exit', done).kill('SIGKILL')));
  const call = (method, args) =>
    new Promise((resolve, reject) => {
      child.once('message', ({ result, error }) => (error ? reject(new Error(error)) : resolve(result)));
      child.send({ method, args });
    });
  const methods = Object.getOwnPropertyNames(Program.prototype);
  return Object.fromEntries(methods.map((method) => [method, (...args) => call(method, args)]));
}

const stem = (path) => basename(path, extname(path));
const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/** A file's text, or undefined if it can't be opened. */
function read(path) {
  try {
    return fs.readFileSync(path, 'latin1');
  } catch {
    return undefined;
  }
}

/** The text of the first of these files that opens. */
const firstOf = (...paths) => paths.reduce((text, path) => text ?? read(path), undefined);

/** Paths are from the core's games folder. */
class Program {
  #card = `${process.env.ALCOVE_MISTER_ROOT}/media/fat`;
  #core;
  #home;
  #images = [];
  #zip;
  #disc = {};

  /** Gives the texts of the images that the core was left with. They are opened before the core is named. */
  startCore(core, folder = core) {
    for (const fd of [...this.#images.splice(0), this.#zip?.fd]) if (fd !== undefined) fs.closeSync(fd);
    this.#core = core;
    this.#home = `${this.#card}/games/${folder}`;
    this.#zip = undefined;
    this.#disc = {};
    const remembered = read(`${this.#card}/config/${core}.s0`)?.split('\0')[0];
    const text = remembered && read(`${this.#card}/${remembered}`);
    read(`${this.#home}/boot.rom`);
    for (const file of ['CORENAME', 'RBFNAME']) fs.writeFileSync(`${process.env.ALCOVE_MISTER_ROOT}/tmp/${file}`, core);
    return text;
  }

  /** Lists a folder. The Neo Geo's browser reads the header of every `.neo` file. */
  browse(path) {
    const names = fs.readdirSync(`${this.#home}/${path}`);
    if (this.#core === 'NEOGEO')
      for (const name of names) if (name.endsWith('.neo')) read(`${this.#home}/${path}/${name}`);
    return names;
  }

  /** Enters a zip, which then stays open until another is entered. */
  browseZip(path) {
    if (this.#zip?.path === path) return;
    if (this.#zip) fs.closeSync(this.#zip.fd);
    this.#zip = { path, fd: fs.openSync(`${this.#home}/${path}`) };
    fs.readFileSync(this.#zip.fd);
  }

  /** Opens the zip anew, reads a ROM in blocks as the C library does, and takes a while to send it to the core. */
  loadFromZip(path, member) {
    const bytes = fs.readFileSync(`${this.#home}/${path}`);
    const header = bytes.indexOf(member) - 30;
    const end = header + 30 + member.length + bytes.readUInt16LE(header + 28) + bytes.readUInt32LE(header + 18);
    const fd = fs.openSync(`${this.#home}/${path}`);
    fs.readSync(fd, Buffer.alloc(Math.ceil(end / 4096) * 4096));
    pause(400);
    fs.closeSync(fd);
  }

  /** Loads a cartridge, and then what its core needs besides. */
  load(path) {
    const game = `${this.#home}/${path}`;
    const isSet = fs.statSync(game).isDirectory();
    if (isSet) firstOf(`${game}/romset.xml`, `${dirname(game)}/romsets.xml`, `${this.#home}/romsets.xml`);
    const text = isSet ? ['prom', 'srom', 'crom0', 'm1rom'].map((part) => read(`${game}/${part}`))[0] : read(game);
    const afterwards = {
      N64: ['N64-database_user.txt', 'N64-database.txt'],
      NEOGEO: ['uni-bios.rom', 'sfix.sfix', '000-lo.lo'],
      GAMEBOY: ['Palettes/green.gbp'],
    };
    for (const name of afterwards[this.#core] ?? []) read(`${this.#home}/${name}`);
    return { text, save: stem(game) };
  }

  /** Inserts a disc, which stays open. Gives the BIOS that runs it, and the name of its save. */
  insert(path) {
    const disc = `${this.#home}/${path}`;
    const folder = dirname(disc);
    const [own, above, home] = [`${folder}/cd_bios.rom`, `${dirname(folder)}/cd_bios.rom`, `${this.#home}/boot.rom`];
    const savesByFolder = ['PSX', 'CD-i'].includes(this.#core);
    const last = this.#disc.folder;
    const isSwap = savesByFolder ? last === folder : last !== undefined && disc.startsWith(last);
    let bios;
    if (!isSwap && this.#core === 'Saturn') bios = firstOf(own, above, home);
    if (!isSwap && this.#core === 'MegaCD') bios = firstOf(above, home);
    for (const fd of this.#images.splice(0)) fs.closeSync(fd);
    const tracks = [...(disc.endsWith('.cue') ? read(disc) : '').matchAll(/FILE "(.+)"/g)];
    const files = tracks.length > 0 ? tracks.map(([, track]) => `${folder}/${track}`) : [disc];
    this.#images = files.map((file) => fs.openSync(file));
    if (!isSwap && this.#core === 'MegaCD') bios = read(own) ?? bios;
    if (!isSwap && this.#core === 'PSX') bios = firstOf(own, above, home);
    if (this.#core === 'PSX') read(`${this.#home}/sbi.zip`);
    const save = savesByFolder ? basename(folder) : stem(disc);
    this.#disc = isSwap ? { ...this.#disc, folder } : { folder, bios, save };
    return { bios: this.#disc.bios, save: this.#disc.save };
  }

  /** Mounts a disk image, remembers it, and writes `text` at its start if it may. Gives the error's code if it can't be opened. */
  mountDisk(path, text) {
    const image = `${this.#home}/${path}`;
    const { O_RDONLY, O_RDWR, O_SYNC } = fs.constants;
    const mayWrite = this.#core === 'AtariST' || (fs.statSync(image).mode & 0o200) !== 0;
    fs.mkdirSync(`${this.#card}/config`, { recursive: true });
    fs.writeFileSync(`${this.#card}/config/${this.#core}.s0`, image.slice(this.#card.length + 1).padEnd(1024, '\0'));
    try {
      this.#images.push(fs.openSync(image, mayWrite ? O_RDWR | O_SYNC : O_RDONLY));
    } catch (error) {
      return error.code;
    }
    if (mayWrite) fs.writeSync(this.#images.at(-1), text, 0);
    return mayWrite ? 'written' : 'read-only';
  }
}

if (process.argv[1] === import.meta.filename) {
  process.title = process.argv[2];
  const program = new Program();
  process.on('message', ({ method, args }) => {
    try {
      process.send({ result: program[method](...args) });
    } catch (error) {
      process.send({ error: error.stack });
    }
  });
}
