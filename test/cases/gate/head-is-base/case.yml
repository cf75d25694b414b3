about: after a push to the base branch there is nothing to compare with, so all tests run
steps:
  - git: [init -qb main, add -A, commit -qm docs]
  - { run: check --changed main, exit: 1, verdicts: [failed], says: HEAD }
