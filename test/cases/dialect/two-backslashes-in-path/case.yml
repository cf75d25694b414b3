about: a step's path drops every backslash
steps:
  - run: check
    verdicts: [passed, failed]
