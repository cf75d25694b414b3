about: an example is tried until it holds, and one that never holds still fails
steps:
  - run: check
    verdicts: [passed, failed]
    says: sent again and again for 1.0 s
