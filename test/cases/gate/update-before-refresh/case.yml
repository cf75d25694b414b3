about: the answer to a search that lacks a refresh is not written
steps:
  - { run: check --update, unchanged: page.md }
