about: a server whose Warning headers come from a log appender sends them
servers: [elasticsearch:8.17.0, opensearch:2.19.6]
steps:
  - run: check
    verdicts: [failed, passed]
