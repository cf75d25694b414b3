about: subs=true fills variables from the front matter
steps:
  - run: check
    verdicts: [passed]
