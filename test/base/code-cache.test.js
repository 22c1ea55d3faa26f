import { assert, test } from '../support/test.js';

test('a plain Node accepts the bytecode that the build kept', async (box) => {
  const probe = box.write(
    'probe.cjs',
    `const vm = require('node:vm');
    vm.Script = class extends vm.Script {
      constructor(...args) { super(...args); console.error('rejected:', this.cachedDataRejected); }
    };`,
  );
  const { stderr } = await box.alcove(['find', '--help'], { env: { NODE_OPTIONS: `--require=${probe}` } });
  assert.equal(stderr, 'rejected: false\n');
});

test.run();
