about: an error passes only where the page expects it, and is compared as a reader gets it
steps:
  - run: check
    verdicts: [passed, failed]
