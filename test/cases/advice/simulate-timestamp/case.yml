about: the volatile paths of init cover the time of a simulation
cold: true
steps:
  - remove: docs-test.yml
  - { run: init, exit: 0 }
  - { run: "check --server elasticsearch:7.6.2 --provider local", verdicts: [passed] }
