export { joinTime, splitTime, timeNow } from './quantities.ts';
