about: a bulk whose lines a reader could not send is a doubt
steps:
  - run: check
    verdicts: [passed, passed]
    codes: { wrapped.md: [sent-differently], one-line.md: [sent-differently] }
