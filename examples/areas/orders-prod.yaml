extend: [prod, orders]
config:
  db:
    pool: 20
flags:
  newCheckout: { rollout: 10 }
