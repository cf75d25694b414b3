about: no shell runs, no file outside the docs is read, none is written, and no other host is asked
steps:
  - run: check --verbose
    in: docs
    verdicts: [skipped, skipped, passed, passed, skipped]
    quiet: sound.md
    never: from-pages
    absent: [docs/ran, docs/written]
