# Guards the app "noc" (127.0.0.1:3000) with Portreeve (127.0.0.1:8080).
http:
  routers:
    noc:
      rule: PathPrefix(`/`)
      middlewares: [portreeve-noc]
      service: noc

  middlewares:
    portreeve-noc:
      forwardAuth:
        address: http://127.0.0.1:8080/auth/forward/noc
        # With true, an X-Forwarded-Uri from upstream would be judged in place of the real path.
        trustForwardHeader: false
        # Drops every such header of the visitor's, then copies Portreeve's.
        authResponseHeadersRegex: (?i)^remote[-_.]

  services:
    noc:
      loadBalancer:
        servers:
          - url: http://127.0.0.1:3000
