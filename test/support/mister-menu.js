// Lists and opens files as MiSTer's menu does, and offers only what a gamepad can: enter, go back, and pick.
import fs from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import { fromBytes, fsPath } from '../../src/base/bytes.ts';

const HIDDEN = /^(\..*|System Volume Information|boot\d?\.rom|menu\.rbf)$/is;
const LONGEST_PATH = 920;

const sortKey = ({ name, isFolder }) =>
  (isFolder ? `0${name}` : `1${name.replace(/\....$/, '')}`).replace(/[A-Z]/g, (letter) => letter.toLowerCase());

export class MisterMenu {
  /** What is on the screen, in the menu's order: `{ name, isFolder }`. */
  rows = [];

  /** Opens the browser in `folder`. `extensions` are those that the core takes; default: all. */
  static async at(folder, { extensions } = {}) {
    const menu = Object.assign(new MisterMenu(), { top: folder, extensions });
    await menu.#show(folder);
    return menu;
  }

  get names() {
    return this.rows.map((row) => row.name);
  }

  /** Enters one row after another. Each is a name or a regex. */
  async enter(...steps) {
    for (const step of steps) {
      const path = join(this.path, this.#row(step, true));
      const inside = relative(this.top, path);
      if (/\.zip/i.test(inside)) throw new Error(`the menu takes ${inside} for an archive`);
      if (Buffer.byteLength(`games/CORE/${inside}`) > LONGEST_PATH) throw new Error(`${inside} is too long to enter`);
      await this.#show(path);
    }
    return this;
  }

  /** Cuts the last name off the path, as the `..` row does, whatever links led here. */
  async back(times = 1) {
    for (let done = 0; done < times; done++) await this.#show(dirname(this.path));
    return this;
  }

  /** Loads a file. Gives its contents, those of a cue sheet's tracks, and the names that its saves would get. */
  async load(step) {
    const name = this.#row(step, false);
    const contents = await read(join(this.path, name));
    const tracks = [];
    if (/\.cue$/i.test(name)) {
      for (const [, track] of contents.toString().matchAll(/FILE "(.+)"/g))
        tracks.push(await read(join(this.path, track)));
    }
    return {
      name,
      contents,
      tracks,
      save: `${name.replace(/\.[^.]*$/, '')}.sav`,
      memoryCard: `${basename(this.path)}.sav`,
    };
  }

  #row(step, isFolder) {
    const fits = ({ name }) => (typeof step === 'string' ? name === step : step.test(name));
    const row = this.rows.find((each) => each.isFolder === isFolder && fits(each));
    if (!row)
      throw new Error(
        `no ${isFolder ? 'folder' : 'file'} ${step} in ${this.path}: ${this.names.slice(0, 40).join(' | ')}`,
      );
    return row.name;
  }

  async #show(path) {
    const rows = [];
    for (const entry of await fs.readdir(fsPath(path), { withFileTypes: true, encoding: 'buffer' })) {
      const name = fromBytes(entry.name);
      // Files and links are looked at before any filtering; folders never are.
      const kind = entry.isDirectory() ? entry : await fs.stat(fsPath(join(path, name))).catch(() => undefined);
      const taken =
        !this.extensions || [...this.extensions, 'zip'].some((ending) => name.toLowerCase().endsWith(`.${ending}`));
      if (!HIDDEN.test(name) && (kind?.isDirectory() || (kind?.isFile() && taken)))
        rows.push({ name, isFolder: kind.isDirectory() });
    }
    this.path = path;
    this.rows = rows.sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
  }
}

/** A file with the owner's write bit is opened for writing, with no second try. */
async function read(path) {
  const { O_RDONLY, O_RDWR, O_SYNC } = fs.constants;
  const writable = (await fs.stat(fsPath(path))).mode & 0o200;
  const file = await fs.open(fsPath(path), writable ? O_RDWR | O_SYNC : O_RDONLY);
  return file.readFile().finally(() => file.close());
}

/** Sets or clears a mark from the root of a facet view, and comes back there. `path` is `[/Favorite/]` or `['Genre', '[ ] Action']`. */
export async function flipMark(menu, game, path) {
  const letter = /^[a-z]/i.test(game) ? game[0].toUpperCase() : '0-9';
  await menu.enter('~ Manage Data', /^Start/, letter, game.replace(/\.zip/gi, '_zip'), ...path);
  const { names } = await menu.back();
  await menu.back(3 + path.length);
  return names;
}
