lint: { rules: { unconverted: error } }
