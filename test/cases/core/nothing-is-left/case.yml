about: what one test made is gone for the next
steps:
  - run: check --jobs 1 --repeat 2
    verdicts: [passed, passed]
