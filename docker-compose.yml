# The lab: a company with three sites, its carrier and the console. docs/lab.md is the guide.
#
#   docker compose up -d
#   docker compose run --rm tour

x-build: &build
  context: .
  dockerfile: test/lab/Dockerfile
  args:
    ASTERISK_IMAGE: ${PINX_ASTERISK_IMAGE:-debian:sid-slim}
    BASE_IMAGE: ${PINX_BASE_IMAGE:-debian:trixie-slim}
    GO_IMAGE: ${PINX_GO_IMAGE:-golang:1.26-trixie}

x-pinx: &pinx
  build: {<<: *build, target: pinx}
  volumes: ["lab:/lab", "kept:/kept:ro", "./test/lab:/config:ro"]
  environment: {PINX_PLAN: /lab/plan.db}
  depends_on: &planned
    plan: {condition: service_completed_successfully}

x-pbx: &pbx
  entrypoint: [/config/start-pbx]
  volumes:
    - lab:/lab:ro
    - kept:/kept
    - ./test/lab:/config:ro
    - ./dialplan-examples:/dialplan-examples:ro
    - ./test/rig/asterisk/modules.conf:/test-modules.conf:ro
  depends_on: *planned

x-asterisk: &asterisk
  <<: *pbx
  build: {<<: *build, target: asterisk}

services:
  # Makes the plan if the volume has none, and exports each site's fallback dialplan.
  plan:
    <<: *pinx
    command: [/config/make-plan]
    depends_on: {}
    network_mode: none

  berlin:
    <<: *asterisk
    command: [asterisk, berlin]
    networks: {default: {ipv4_address: 172.29.155.11}}
    ports: ["127.0.0.1:15061:15061/udp", "127.0.0.1:16100-16119:16100-16119/udp"]

  # A router shares its PBX's network, as it would share its host.
  berlin-router:
    <<: *pinx
    command: [/config/start-router, agi-router, berlin]
    network_mode: service:berlin

  munich:
    <<: *asterisk
    command: [asterisk, munich]
    networks: {default: {ipv4_address: 172.29.155.12}}
    ports: ["127.0.0.1:15062:15062/udp", "127.0.0.1:16200-16219:16200-16219/udp"]

  munich-router:
    <<: *pinx
    command: [/config/start-router, agi-router, munich]
    network_mode: service:munich

  london:
    <<: *pbx
    profiles: [freeswitch]
    image: ${PINX_FREESWITCH_IMAGE:-Set-PINX_FREESWITCH_IMAGE}
    command: [freeswitch, london]
    networks: {default: {ipv4_address: 172.29.155.13}}
    ports: ["127.0.0.1:15063:15063/udp", "127.0.0.1:16300-16319:16300-16319/udp"]

  london-router:
    <<: *pinx
    profiles: [freeswitch]
    command: [/config/start-router, esl-router, london]
    network_mode: service:london

  carrier:
    <<: *asterisk
    command: [asterisk, carrier]
    networks: {default: {ipv4_address: 172.29.155.20}}
    ports: ["127.0.0.1:15064:15064/udp", "127.0.0.1:16400-16419:16400-16419/udp"]

  # Cuts the line from Berlin to Munich while the file /lab/cut exists.
  tie:
    <<: *pinx
    command: [/config/watch-tie, 172.29.155.12]
    network_mode: service:berlin
    cap_add: [NET_ADMIN]

  console:
    <<: *pinx
    command: [planctl, serve, --listen, "0.0.0.0:8080", --token, lab]
    ports: ["127.0.0.1:${PINX_CONSOLE_PORT:-8080}:8080"]

  # The rest are commands, for `docker compose run --rm`.
  tour:
    <<: *pinx
    profiles: [tools]
    entrypoint: [tour]
    depends_on: {}

  softphones:
    <<: *pinx
    profiles: [tools]
    entrypoint: [tour, --softphones]
    depends_on: {}
    network_mode: host

  sql:
    <<: *pinx
    profiles: [tools]
    entrypoint: [sqlite3, -cmd, .timeout 5000, -box, /lab/plan.db]
    depends_on: {}
    network_mode: none

  planctl:
    <<: *pinx
    profiles: [tools]
    entrypoint: [planctl]
    depends_on: {}
    network_mode: none

networks:
  default:
    # No call can leave the lab.
    driver_opts: {com.docker.network.bridge.enable_ip_masquerade: "false"}
    ipam:
      config: [{subnet: 172.29.155.0/24, ip_range: 172.29.155.128/25}]

volumes:
  lab: # the plan, and the routers' logs
  kept: # voicemail, and what phones have set
