about: a request for Kibana is skipped
steps:
  - run: check
    verdicts: [skipped, skipped]
    says: kibana
