# The live shop's settings, which its services and its dashboard share.
exportInterval: 1s
retention: 1h
logLevel: warn

checks:
  - name: few errors
    service: shop
    metric: http.server.request.duration
    share: { http.response.status_code: { gte: 500 } }
    over: 1m
    below: 1%
  - name: checkout is fast
    service: shop
    metric: http.server.request.duration
    where: { http.route: /checkout }
    stat: p95
    over: 1m
    below: 250ms
  - name: payments are alive
    service: payments
    silent: 10s

boards:
  - name: Sales
    charts:
      - { title: Orders, metric: shop.order_value, stat: rate, groupBy: [item] }
      - { title: How people pay, metric: shop.payment_method }
