infer: true
isolation: page
service:
  command: [node, ledger.mjs, "{port}"]
  ready: /health
volatile: [id]
