# docker compose -f docker/compose.demo.yaml up, then open the link that it prints.
name: bioz-demo
services:
  bioz:
    build: { context: .., dockerfile: docker/Dockerfile }
    # Plain HTTP is safe here only because the port is published on this machine's loopback alone.
    command: ["demo", "--urls", "http://0.0.0.0:5080", "--behind-proxy", "--data", "/data"]
    ports: ["127.0.0.1:5080:5080"]
    # The printed link names this host.
    hostname: localhost
    environment: { BIOZ_AllowedHosts: "localhost;127.0.0.1" }
    volumes: ["data:/data"]
    cap_drop: [ALL]
    stop_grace_period: 30s
volumes:
  data:
