import { basename, join, relative } from 'node:path';
import { isWithin } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { resolvePath, shortenPath } from '../../base/paths.ts';
import { addResource } from '../../manifests/edit.ts';
import { manifestPath } from '../../manifests/folder.ts';
import { schemas } from '../../manifests/generated/schemas.ts';
import { loadManifests } from '../../manifests/load.ts';
import { KIND_NAMES, kindNamed, makeResource } from '../../manifests/validate.ts';
import { readInventory } from '../../store/inventory.ts';
import { defineCommand } from '../command.ts';
import { applyEdits } from '../editing/apply-edits.ts';
import { SET, specFromArguments } from '../editing/spec-from-arguments.ts';
import { FILE, JSON_OUTPUT } from '../reconciling/manifest-option.ts';

export default defineCommand({
  summary: 'Write a manifest for a new resource, and apply it',
  usage: 'KIND NAME [PATH…]',
  arity: [2, Infinity],
  description: [
    "The paths are a database's folders, a catalog's disk, a playlist's lists or files, a CatalogFS index, a facet file or folder,",
    "a facet view's source or a serial device. A shelf and a search folder take the names of indexes, a file type its extensions,",
    'and a MiSTer core its name. What needs a mount point gets ~/Alcove/NAME unless --mount names one.',
  ].join('\n'),
  examples: [
    'alcove add database music ~/Music',
    'alcove add playlist road-trip road-trip.m3u8 --set numbered=true',
    'alcove add catalog backup /media/backup --hash sha256 --tag offsite',
    "alcove add catalog 'dvd-{n}' /media/cdrom --batch",
  ],
  options: {
    ...FILE,
    mount: { value: 'DIR', help: 'where to mount it' },
    description: { value: 'TEXT', help: 'a note for people' },
    hash: { value: 'HASH', choices: ['none', 'md5', 'sha256'], help: "a catalog's hash" },
    archives: { help: 'look inside archives' },
    tag: { value: 'TAG', multiple: true, help: "a catalog's tag" },
    ...SET,
    batch: { help: 'catalog disc after disc, counting up {n} in the name' },
    ...JSON_OUTPUT,
  },
  completes: KIND_NAMES.map((kind) => kind.toLowerCase()),
  async run([word, given, ...args], options, context) {
    const { paths } = context;
    const kind = kindNamed(word!);
    const path = manifestPath(paths, options.file);
    const { mount, hash, archives, tag, set, description, json } = options;
    const settings = [
      mount && `mount=${mount}`,
      hash && `hash=${hash}`,
      archives && 'archives=true',
      ...tag.map((each) => `tags=${each}`),
      ...set,
    ];

    const add = (name: string, apply = applyEdits): Promise<number> => {
      const manifests = loadManifests(path, paths);
      const writePath = (typed: string): string => {
        const absolute = resolvePath(typed, '.', paths.home);
        const isBeside = manifests.found !== 'file' && isWithin(absolute, manifests.path);
        return isBeside ? `./${relative(manifests.path, absolute)}` : shortenPath(absolute, paths.home);
      };
      const spec = specFromArguments(
        kind,
        args,
        settings.filter((setting) => typeof setting === 'string'),
        writePath,
      );
      // A view's collection is its folder's name too.
      const collection = typeof spec.namesIn === 'string' ? basename(spec.namesIn) : name;
      const usual: Record<string, string> = { mount: join('~/Alcove', name), collection, core: name };
      for (const key of schemas[kind].required ?? []) spec[key] ??= usual[key];
      makeResource(kind, name, spec, { home: paths.home });
      const declared = manifests.declarations.find(
        ({ resource }) => resource.kind === kind && resource.name === name,
      )?.file;
      const owner = readInventory(paths).resources.find(
        (record) => record.kind === kind && record.name === name && record.source !== manifests.path,
      );
      if (declared ?? owner) {
        throw new AlcoveError('refused', `${kind}/${name} is already declared in ${declared ?? owner?.source}`, {
          remedy: 'Choose another name, or use `alcove edit`.',
        });
      }
      return apply(
        context,
        manifests.path,
        addResource(manifests, { kind, metadata: { name, description }, spec }),
        json,
      );
    };

    if (!options.batch) return add(given!);
    if (kind !== 'Catalog' || args.length !== 1)
      throw new AlcoveError('usage', "--batch is for catalogs: alcove add catalog 'dvd-{n}' PATH --batch");
    const { addBatch, applyForDisc } = await import('../add/batch.ts');
    const { declarations, elsewhere } = loadManifests(path, paths);
    const taken = [...declarations, ...elsewhere]
      .filter(({ resource }) => resource.kind === kind)
      .map(({ resource }) => resource.name);
    const declare = async (name: string): Promise<void> => void (await add(name, applyForDisc));
    return addBatch({ pattern: given!, path: resolvePath(args[0]!, '.', paths.home), declare, taken }, context);
  },
});
