// Small files in the formats of the tools that Alcove replaces.
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { AlcoveError } from '../../src/base/error.ts';
import { catcliText } from '../../src/formats/catcli/write.ts';

export const MD5 = '0123456789abcdef0123456789abcdef';

/** catcli's nodes, with their keys in its order. */
export const catcli = {
  file: (name, size = 1, more = {}) => ({ maccess: 1600000000, md5: '', name, size, type: 'file', ...more }),
  dir: (name, ...children) => ({ children, maccess: 1600000000, name, size: 999, type: 'dir' }),
  arc: (name, ...children) => ({ archive: 'a.zip', ...(children.length && { children }), name, size: 0, type: 'arc' }),
  storage: (name, children, more = {}) => ({
    attr: '',
    children,
    free: 10,
    name,
    total: 40,
    ts: 1700000000,
    type: 'storage',
    ...more,
  }),
  text: (...storages) =>
    JSON.stringify(
      {
        children: [...storages, { attr: { created: 1500000000 }, name: 'meta', type: 'meta' }],
        name: 'top',
        type: 'top',
      },
      undefined,
      2,
    ),
};

/** Writes a lolcate database's configuration below `home`. */
export function lolcateConfig(box, name, dirs, { ignores = '', ...more } = {}) {
  const config = { description: '', dirs, ignore_symlinks: false, ignore_hidden: false, ...more };
  box.write(`home/.config/lolcate/${name}/ignores`, ignores);
  const lines = Object.entries(config).map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`);
  return box.write(`home/.config/lolcate/${name}/config.toml`, lines.join(''));
}

const u16 = (...values) => Buffer.from(Uint16Array.from(values).buffer);
const u32 = (...values) => Buffer.from(Uint32Array.from(values).buffer);

/** An LZ4 frame of one stored block. */
export function lz4Frame(text) {
  const bytes = Buffer.from(text);
  return Buffer.concat([u32(0x184d2204), Buffer.of(0x40, 0x40, 0xc0), u32(0x80000000 + bytes.length), bytes, u32(0)]);
}

/** A 32-bit LMDB store in Peek's layout, from `{ key: [values] }`. It must fit one page. */
export function peekStore(records, database = 'fil') {
  const SIZE = 4096;
  const page = (number, nodes) => {
    const bodies = nodes.map(([key, flags, data]) =>
      Buffer.concat([u32(data.length), u16(flags, key.length), key, data]),
    );
    const lower = 12 + 2 * nodes.length;
    const offsets = bodies.map((_body, at) => lower + Buffer.concat(bodies.slice(0, at)).length);
    return Buffer.concat([u32(number), u16(0, 2, lower, lower), u16(...offsets), ...bodies]);
  };
  const record = (entries, root, first = 0) => u32(first, 0, 0, 0, 0, entries, root);
  const meta = (number, root) =>
    Buffer.concat([
      u32(number),
      u16(0, 8, 0, 0),
      u32(0xbeefc0de, 1, 0, 0),
      record(0, 0xffffffff, SIZE),
      record(1, root),
      u32(3, number),
    ]);
  const ended = (text) => Buffer.from(`${text}\0`);
  const leaves = Object.entries(records).map(([key, values]) =>
    values.length === 1
      ? [ended(key), 0, ended(values[0])]
      : [
          ended(key),
          4,
          page(
            0,
            values.map((value) => [ended(value), 0, Buffer.alloc(0)]),
          ),
        ],
  );
  const main = page(2, [[Buffer.from(database), 2, record(Object.values(records).flat().length, 3)]]);
  return Buffer.concat(
    [meta(0, 0xffffffff), meta(1, 2), main, page(3, leaves)].map((part) => Buffer.concat([part], SIZE)),
  );
}

/** Runs `read` on damaged copies of `bytes`. It may accept one, or refuse it with an AlcoveError. */
export function fuzzBytes(bytes, read, numRuns = 300) {
  const paths = [...bytes.keys()].filter((at) => bytes[at] !== 0 || bytes[at - 1] !== 0);
  const edit = fc.tuple(fc.constantFrom(...paths), fc.nat(255), fc.constantFrom('set', 'set', 'drop', 'repeat'));
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), async (edits) => {
    let copy = Buffer.from(bytes);
    for (const [at, value, how] of edits) {
      if (how === 'set') copy[at] = value;
      else
        copy = Buffer.concat([
          copy.subarray(0, at + (how === 'repeat' ? value : 0)),
          copy.subarray(at + (how === 'drop' ? value : 0)),
        ]);
    }
    try {
      await read(copy);
    } catch (error) {
      if (!(error instanceof AlcoveError)) throw error;
    }
  });
  return fc.assert(property, { seed: 8, numRuns });
}

/** Every file below a folder, with its bytes and time, to show that nothing was touched. */
export function stateOf(folder) {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true }).sort() : [];
  return names.map((name) => {
    const stats = fs.lstatSync(join(folder, name));
    return stats.isFile() ? [name, stats.mtimeMs, fs.readFileSync(join(folder, name), 'latin1')] : [name];
  });
}

/** Runs an older tool's command line, and gives its lines of output. */
export function linesAs(box, args, options) {
  return box.lines(['as', ...args], options);
}

/** Takes a mount away as a user would, and waits for its worker to end. */
export async function unmountFromOutside(box, path, program = ['fusermount', '-u']) {
  await box.run(program[0], [...program.slice(1), box.path(path)]);
  await box.until(() => box.mounts().length === 0 && box.processes().length === 0);
}

/** Hashed files with names of ordinary length, `width` to a folder. */
function* manyEntries(count, width) {
  for (let first = 0; first < count; first += 1000) {
    const folder = `folder ${Math.floor(first / width)}`;
    const files = Array.from({ length: 1000 }, (_, at) => {
      const noise = Math.imul(first + at, 2654435761) >>> 0;
      const hash = noise.toString(16).padStart(8, '0').repeat(4);
      return {
        path: `${folder}/Photo ${noise.toString(36)} from the trip.jpg`,
        type: 'file',
        size: noise >>> 8,
        mtime: noise >>> 1,
        hash,
      };
    });
    yield first % width === 0 ? [{ path: folder, type: 'dir' }, ...files] : files;
  }
}

/** Writes a catcli catalog of one storage, without holding it. */
export function writeLargeCatalog(path, name, count, width) {
  const storage = { name, description: '', entries: () => manyEntries(count, width) };
  return fs.promises.writeFile(path, catcliText([storage], { now: 0 }));
}
