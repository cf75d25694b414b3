about: a shown status and shown headers are compared too
steps:
  - run: check
    verdicts: [passed, failed, passed]
    says: shows the status 200, but PUT /ponds/_doc/2 gave 201
