about: curl commands run as docs print them, and the last result is wrong
steps:
  - run: check
    verdicts: [passed, passed, passed, passed, failed]
