infer: true
isolation: page
match: subset
cluster: { server: "elasticsearch:7.6.2", provider: local }
