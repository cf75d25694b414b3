about: a cluster is named after its Gradle task
cold: true
steps:
  - remove: docs-test.yml
  - { run: init, exit: 0 }
  - { run: "check --server elasticsearch:7.6.2 --provider local", verdicts: [passed] }
