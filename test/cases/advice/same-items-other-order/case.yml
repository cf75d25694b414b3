about: the same items in another order are one difference
steps:
  - run: check
    causes: [varies]
    says: \(1 difference\)
    report: { tests.0.failure.differences.0.kind: order, tests.0.failure.differences.1: null }
