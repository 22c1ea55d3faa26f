// The zip's own ARM files, from Install to Remove, under qemu-user with BusyBox and an exFAT card. It needs root.
// `--node PATH` bundles that Node for linux-armv7l and runs it on glibc 2.31. The default is Debian 13's armhf Node.
import { register } from 'tsx/esm/api';

register();
await import('./emulated/life-of-a-card.js');
