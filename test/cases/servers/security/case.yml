about: a warm server with security has a user and a keystore, and a run signs in
cold: true
steps:
  - run: cluster start
    exit: 0
  - run: check
    says: Using the warm cluster
    verdicts: [passed, passed, failed]
    report: { distribution: maven }
  - run: cluster stop
    exit: 0
