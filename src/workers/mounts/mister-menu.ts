import { openMenuView } from '../../fs/views/menu/menu-view.ts';
import { serveMount } from '../serve-mount.ts';
import { tableMaker } from '../table-maker.ts';

export default serveMount((_spec: Record<string, never>, context) =>
  openMenuView(context, (signal) => tableMaker(context.paths, signal)),
);
