about: method in a named call picks the HTTP method
steps:
  - run: check
    verdicts: [passed]
