about: a block that has nothing in common with the response is not its result
steps:
  - { run: check --update, unchanged: page.md }
