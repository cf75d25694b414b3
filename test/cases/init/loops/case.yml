about: a setup is made by a closure with a counted loop
cold: true
steps:
  - remove: docs-test.yml
  - { run: init, exit: 0 }
  - { run: "check --server elasticsearch:7.6.2 --provider local", verdicts: [passed] }
