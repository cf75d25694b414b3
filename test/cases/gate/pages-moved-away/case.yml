about: docs that have no test left do not pass the gate
steps:
  - git: [init -qb main, add -A, commit -qm docs, switch -qc move, mv guide manual]
  - { run: check --changed main, exit: 2, says: no pages }
