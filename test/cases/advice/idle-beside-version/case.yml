about: an idle pattern is found beside a value from the cluster
steps:
  - run: lint
    codes: { page.adoc: [idle-substitution] }
