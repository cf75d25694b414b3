about: a shell session and a page in a legacy encoding harm nothing
steps:
  - run: check
    verdicts: [passed]
