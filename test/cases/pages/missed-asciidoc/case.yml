about: whatever Asciidoctor shows as a console block is a test
steps:
  - run: check
    verdicts: [failed, failed, failed]
