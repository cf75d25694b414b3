about: a true result passes, and a false one fails at its line
steps:
  - run: check
    exit: 1
    verdicts: [passed, failed]
    report: { tests.1.failure.line: 24 }
