# BIOZ_INTERFACE=eth1 BIOZ_CERTIFICATES=/etc/bioz docker compose -f docker/compose.lab.yaml up -d
name: bioz
services:
  bioz:
    build: { context: .., dockerfile: docker/Dockerfile }
    # Discovery uses multicast and broadcast, which do not cross Docker's bridge.
    network_mode: host
    environment:
      BIOZ_Interfaces: ${BIOZ_INTERFACE:?Name the network interface that the modules are on}
      BIOZ_Urls: https://0.0.0.0:5443
      BIOZ_Kestrel__Certificates__Default__Path: /certificates/lab.crt
      BIOZ_Kestrel__Certificates__Default__KeyPath: /certificates/lab.key
      HEALTH_URL: https://localhost:5443/healthz
    volumes:
      - data:/data
      - ${BIOZ_CERTIFICATES:?Name the folder that holds lab.crt and lab.key}:/certificates:ro
    cap_drop: [ALL]
    # Time to switch the current off and close the session. A restart never switches it on again.
    stop_grace_period: 30s
    restart: unless-stopped
volumes:
  data:
