infer: true
isolation: page
match: subset
cluster: { server: "opensearch:2.19.6" }
