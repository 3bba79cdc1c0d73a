# Follows biolab/orange-ci-cd, whose shared workflow includes Pythons too old for this add-on.
# It has been linted but never run, so Windows and macOS are untested.
name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  tox:
    name: ${{ matrix.tox-env }} on ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    # A fault in Orange's development branch should not block a change here.
    continue-on-error: ${{ matrix.tox-env == 'orange-latest' }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        tox-env: [orange-oldest, orange-oldest-qt5, orange-released, upgrades]
        include:
          - { os: ubuntu-latest, tox-env: orange-latest }
          - { os: ubuntu-latest, tox-env: lint }
    steps:
      # The saved files among the tests must keep their line endings.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ endsWith(matrix.tox-env, 'qt5') && '3.11' || '3.12' }}
      - name: Install what Qt needs
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y libgl1 libegl1 libfontconfig1 libdbus-1-3 libxkbcommon0 fonts-dejavu-core
      - name: Install what Orange's xgboost needs
        if: runner.os == 'macOS'
        run: brew install libomp
      - run: python -m pip install tox
      - run: python -m tox -e ${{ matrix.tox-env }}

  package:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: python -m pip install build twine
      - run: python -m build
      - run: python -m twine check --strict dist/*
