# The demo on three brokers and two controllers, any one of which may be killed. Build the image first:
#   immucast image --tag immucast && docker compose -f deploy/nats/compose.yaml up -d
x-confined: &confined
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: { driver: json-file, options: { max-size: 10m, max-file: "3" } }

x-broker: &broker
  <<: *confined
  image: "${NATS_IMAGE:-nats:2.14-alpine}"
  entrypoint: [nats-server, -c]

x-immucast: &immucast
  <<: *confined
  image: "${IMMUCAST_IMAGE:-immucast}"
  depends_on: [nats-1, nats-2, nats-3]
  volumes: ["../../examples/demo.yaml:/etc/immucast/scenario:ro"]
  environment: &settings
    IMMUCAST_NATS: nats://nats-1:4222,nats://nats-2:4222,nats://nats-3:4222
    IMMUCAST_SCENARIO: /etc/immucast/scenario

x-controller: &controller
  <<: *immucast
  command: [controller, --simulate]
  environment:
    <<: *settings
    # Set a token before you publish a port beyond loopback.
    IMMUCAST_API_TOKEN: "${IMMUCAST_API_TOKEN:-}"
    IMMUCAST_ALLOW_UNAUTHENTICATED: "true"
    IMMUCAST_ALLOWED_HOST: '["controller-1", "controller-2"]'

services:
  nats-1:
    <<: *broker
    command: [/etc/nats/nats-1.conf]
    volumes: [".:/etc/nats:ro", "nats-1:/var/lib/nats"]
  nats-2:
    <<: *broker
    command: [/etc/nats/nats-2.conf]
    volumes: [".:/etc/nats:ro", "nats-2:/var/lib/nats"]
  nats-3:
    <<: *broker
    command: [/etc/nats/nats-3.conf]
    volumes: [".:/etc/nats:ro", "nats-3:/var/lib/nats"]
  controller-1:
    <<: *controller
    ports: ["127.0.0.1:${PORT_1:-8420}:8420"]
  controller-2:
    <<: *controller
    ports: ["127.0.0.1:${PORT_2:-8421}:8420"]
  agents:
    <<: *immucast
    command: [agent, --all]

volumes:
  nats-1: {}
  nats-2: {}
  nats-3: {}
