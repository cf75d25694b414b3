about: a command that goes wrong for a reader who pastes it is not corrected
steps:
  - run: check
    flagged: [backslash.md, content-type.md, ampersand.md]
    quiet: sound.md
  - run: lint
    codes: { backslash.md: [broken-command], ampersand.md: [broken-command], sound.md: [] }
