import fs from 'node:fs';

const PER_FILE = 'this.tagMapper = new CombinedTagMapper();';

/** music-metadata builds its tables of tag names anew for each file, which takes half its time. They never change. */
export const sharedTagTables = {
  name: 'shared-tag-tables',
  setup(esbuild) {
    esbuild.onLoad({ filter: /music-metadata\/lib\/common\/MetadataCollector\.js$/ }, ({ path }) => {
      const source = fs.readFileSync(path, 'utf8');
      if (!source.includes(PER_FILE))
        throw new Error(`${path} has changed; see if it still builds its tables each time`);
      return {
        contents: source.replace(PER_FILE, 'this.tagMapper = MetadataCollector.tagMapper ??= new CombinedTagMapper();'),
      };
    });
  },
};
