about: a server leaves out a setting of a module that it lacks, with a notice
cold: true
steps:
  - remove: docs-test.yml
  - { run: init, exit: 0 }
  - { run: check --provider local, verdicts: [passed], says: script.painless.regex.enabled is left out }
