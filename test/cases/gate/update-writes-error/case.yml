about: a failure inside a 200 does not become the documented answer
steps:
  - { run: check --update, unchanged: page.md, exit: 1, says: reports a failure }
