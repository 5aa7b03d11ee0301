name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    env:
      # Ubuntu packages browsers only as snaps, and the runner comes with these.
      CORBEL_CHROMIUM: google-chrome
      CORBEL_FIREFOX: firefox
      # A repository variable: the address of a .tar.gz with the folders that docs/benchmarks.md lists at its top.
      DATA_URL: ${{ vars.CORBEL_DATA_URL }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
          fetch-depth: 0 # a test of rolling upgrades builds an earlier release
      - uses: actions/setup-node@v5
        with:
          node-version: 20
          package-manager-cache: false

      - name: Run every check
        if: env.DATA_URL != ''
        run: |
          export CORBEL_DATA="$RUNNER_TEMP/data"
          mkdir "$CORBEL_DATA"
          curl --fail --silent --show-error --location --retry 3 --output "$CORBEL_DATA.tar.gz" --url "$DATA_URL"
          tar -xzf "$CORBEL_DATA.tar.gz" -C "$CORBEL_DATA"
          bash .ci/run

      - name: Run every check but those on the public data sets
        if: env.DATA_URL == ''
        run: |
          echo "::warning::The tests on the public data sets are skipped. Set the variable CORBEL_DATA_URL to run them."
          bash .ci/run --without-data
