# This workflow has not been run yet. docs/testing.md says what has.
name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - run: npm run check
      - run: npm test -- unit protocol stress
      - name: Test in desktop VS Code
        if: runner.os != 'Linux'
        run: npm run test:desktop
      - name: Test in desktop VS Code, on a virtual screen
        if: runner.os == 'Linux'
        run: xvfb-run --auto-servernum npm run test:desktop
      - name: Test the user interface
        if: runner.os == 'Linux'
        run: npm test -- ui
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: screenshots-${{ matrix.os }}
          path: test-results
          if-no-files-found: ignore
