import { nodeVersionProblem } from '../../src/app/machine/node-version.ts';
import { assert, test } from '../support/test.js';

test("doctor refuses every Node that can't require an ES module, and no other", () => {
  for (const version of ['v18.20.4', 'v20.18.3', 'v21.0.0', 'v21.7.3', 'v22.0.0', 'v22.9.0', 'v22.11.0']) {
    assert.equal(nodeVersionProblem(version)?.message, `Node ${version} is not supported`);
  }
  for (const version of ['v20.19.0', 'v20.20.1', 'v22.12.0', 'v23.0.0', 'v24.1.0']) {
    assert.equal(nodeVersionProblem(version), undefined, version);
  }
});

test.run();
