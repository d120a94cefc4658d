name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  checks:
    runs-on: ubuntu-latest
    # Debian 12 with Python 3.13. Its own Python 3.11 carries graph-tool.
    container:
      image: python:3.13-bookworm
      options: --hostname localhost --init
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - run: git config --global --add safe.directory '*'
      - run: PYTHON=/usr/bin/python3 bash .ci/run
