about: the warning about legacy templates passes, and others fail
steps:
  - run: check
    verdicts: [passed, failed]
