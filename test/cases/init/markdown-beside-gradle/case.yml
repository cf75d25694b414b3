about: Markdown pages with directives are taken in beside a build
cold: true
steps:
  - remove: docs-test.yml
  - { run: init, exit: 0 }
  - { run: list, exit: 0, says: [new.md, old.asciidoc] }
