import { openFacetView, type FacetViewSpec } from '../facets/facet-view.ts';
import type { View, ViewContext } from '../view.ts';
import { PlayRecorder } from './play-recorder.ts';
import { quietBoard } from './quiet-board.ts';

export interface CoreViewSpec extends FacetViewSpec {
  serves: string;
}

/** A FacetView that also sees the games that are picked outside it. */
export function openCoreView(spec: CoreViewSpec, context: ViewContext): View {
  const view = openFacetView(spec, context, {
    onOpen: (path) => plays.notice('opened', path, 'inside'),
    onClose: (path) => plays.notice('closed', path, 'inside'),
    onOwnOpen: (path) => plays.ignoreOwnOpen(path),
    beforeHashing: quietBoard(context.paths.misterRoot, spec.serves),
  });
  const plays = new PlayRecorder(view, spec, context);
  const own: Partial<View> = {
    async report() {
      const report = await view.report();
      return { ...report, warnings: [...plays.warnings, ...report.warnings] };
    },
    async close() {
      await plays.stop();
      await view.close?.();
    },
  };
  return { ...view, ...own };
}
