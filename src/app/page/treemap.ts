import { treemapPage } from '../../reports/browse/treemap.ts';
import { inputSchema } from '../input.ts';
import { defineOperation, type Listing } from '../operation.ts';
import { withEntry } from './exact-entry.ts';

/** The page that `du --html` writes, in pieces. The arguments are an index and a path in it. */
export const treemap = defineOperation({
  name: 'treemap',
  access: 'read',
  input: inputSchema([1, 2], {}),
  async run({ args }, context): Promise<Listing<string>> {
    const place = await withEntry(args, context, ({ index, path }) => ({ index, path }));
    async function* batches(): AsyncGenerator<string[]> {
      for await (const piece of treemapPage([place], false, context.signal)) yield [piece];
    }
    return { batches: batches() };
  },
  publish: (listing) => listing,
});
