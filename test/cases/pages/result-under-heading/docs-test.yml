infer: true
isolation: page
match: subset
