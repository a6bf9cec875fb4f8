name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  checks:
    runs-on: ubuntu-24.04
    # The set-up installs Debian 12's packages.
    container:
      image: debian:12
      options: --init --shm-size 1g
    timeout-minutes: 40
    steps:
      - name: Install what checking out and the SDK's installer need
        run: apt-get update && apt-get install --yes --no-install-recommends ca-certificates curl git libicu72
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: bash .ci/run
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: test-timings
          path: artifacts/test-timings.tsv
          if-no-files-found: ignore
