about: a shown id stands for the one that the service made, and the next page gets a fresh service
steps:
  - run: check --jobs 1
    verdicts: [passed, passed, passed]
