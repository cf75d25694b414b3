about: a change that fixes a known failure and adds a new one to its test fails
steps:
  - { run: check --known-failures known.yml --update-known-failures, exit: 0 }
  - copy: { mended.txt: page.md }
  - { run: check --known-failures known.yml, exit: 1, says: _serach }
