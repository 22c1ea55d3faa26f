export { settleExport } from './sync-export.ts';
