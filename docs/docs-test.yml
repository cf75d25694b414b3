# The console examples of this manual are tests.
cluster:
  server: elasticsearch:7.6.2
lint:
  # Their js and sh blocks are about docs-test, not about a server.
  allowUnconverted: [guides/library.md, reference/show.md]
