export { catchUpExport, exportPathOf } from './sync-export.ts';
