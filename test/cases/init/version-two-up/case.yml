about: the version is that of the repository around the docs
cold: true
steps:
  - remove: docs-test.yml
  - git: init -q
  - { run: init, in: extras/docs, says: "elasticsearch:7.6.2" }
