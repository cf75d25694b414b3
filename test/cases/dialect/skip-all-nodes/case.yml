about: skip takes all_nodes
steps:
  - run: check
    verdicts: [passed]
