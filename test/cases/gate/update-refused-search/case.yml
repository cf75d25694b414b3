about: the empty answer to a search that any index would refuse is not written
steps:
  - { run: check --update, exit: 1, unchanged: page.md }
  - { run: check --update --strict, exit: 1, unchanged: page.md }
