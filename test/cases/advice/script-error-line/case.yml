about: an error in a script is reported at its own line
steps:
  - run: check
    causes: [page]
    report: { tests.0.failure.line: 13 }
