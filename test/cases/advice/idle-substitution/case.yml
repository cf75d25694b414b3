about: a substitution that matches nothing is named as the cause
steps:
  - run: check
    causes: [page]
    says: substitution .* on line 8 matches nothing
