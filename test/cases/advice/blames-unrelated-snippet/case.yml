about: a result that reads no index is not blamed on an earlier write
steps:
  - run: check
    causes: [page, page]
    report: { tests.1.failure.causedBy: null }
