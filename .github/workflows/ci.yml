name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

# Servers come from Maven or from a stand-in on loopback, never from a vendor's download site.
env:
  DOCS_TEST_MIRROR: none

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        # The oldest that package.json allows, and each later line with long-term support.
        node: ["20.18.1", "22", "24", "26"]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: |
            21
            17
      - run: sudo apt-get update && sudo apt-get install --yes --no-install-recommends etcd-server
      - run: npm test

  gate:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    strategy:
      fail-fast: false
      matrix:
        docs: [docs-fixtures, docs]
    steps:
      - uses: actions/checkout@v7
      - uses: ./
        with:
          paths: ${{ matrix.docs }}
          # A change to docs-test itself can break any page.
          changed: false
