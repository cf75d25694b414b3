about: a block under a heading that announces a response is the result
steps:
  - run: check
    verdicts: [failed]
