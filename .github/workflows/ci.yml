name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  test:
    name: Node ${{ matrix.node }}
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        # The oldest series, which the MiSTer runs, and the one that most people install.
        node: [20, 24]
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      # The tests that use loop devices and other users need root, and would otherwise be skipped.
      # Those users must be able to reach the checkout, which lies in the runner's home folder.
      - name: Run the tests and the static checks
        run: |
          chmod o+x "$HOME"
          sudo -H env "PATH=$PATH" .ci/run
