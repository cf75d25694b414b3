about: what Jekyll eats is not sent, and its absence is never written as the result
steps:
  - run: check --update
    verdicts: [failed]
    codes: { page.md: [unknown-variable] }
    unchanged: page.md
