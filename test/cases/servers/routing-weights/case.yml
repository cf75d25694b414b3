about: a server with metadata that cannot be put back is replaced, and the reason is told
steps:
  - run: check --isolate --jobs 1
    verdicts: [passed, failed]
    says: Replacing.*weighted_shard_routing, after PUT /_cluster/routing/awareness/zone/weights
