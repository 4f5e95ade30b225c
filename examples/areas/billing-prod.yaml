extend: [prod, billing]
