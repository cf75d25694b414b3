about: a test does not pass on the files that another left in path.repo
steps:
  - run: check --isolate --jobs 1
    verdicts: [passed, failed]
    never: Replacing
