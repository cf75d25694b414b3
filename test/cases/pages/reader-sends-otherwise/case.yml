about: a failure says where the Gradle plugin and Console differ
steps:
  - run: check query.md
    says: encoded again
  - run: check date-math.md
    says: "%2F"
  - run: check backslash.md
    verdicts: [failed, failed]
    says: triple quotes
