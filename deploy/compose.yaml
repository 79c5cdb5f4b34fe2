# Written by `immucast compose`. Put changes in compose.override.yaml, so that writing it again loses nothing.
x-confined: &confined
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: {driver: json-file, options: {max-size: 10m, max-file: "3"}}

x-immucast: &immucast
  <<: *confined
  image: "${IMMUCAST_IMAGE:-immucast:0.2.0}"
  depends_on: [broker]
  volumes:
    - {type: bind, source: "../examples/demo.yaml", target: /etc/immucast/scenario, read_only: true}
  environment: &settings
    IMMUCAST_NATS: nats://broker:4222
    IMMUCAST_SCENARIO: /etc/immucast/scenario

services:
  broker:
    <<: *confined
    image: "${NATS_IMAGE:-nats:2.14-alpine}"
    # Only a configuration file can make JetStream sync each write.
    entrypoint: [sh, -c]
    command:
      - "echo 'jetstream {store_dir: /data, sync_interval: always}' > /tmp/nats.conf && exec nats-server -c /tmp/nats.conf"
    volumes: ["state:/data"]

  controller:
    <<: *immucast
    build: {context: "..", dockerfile: deploy/Dockerfile}
    command: [controller, --simulate]
    ports: ["127.0.0.1:8420:8420"]
    environment:
      <<: *settings
      # Set a token before you publish the port beyond loopback.
      IMMUCAST_API_TOKEN: "${IMMUCAST_API_TOKEN:-}"
      IMMUCAST_ALLOW_UNAUTHENTICATED: "true"
      IMMUCAST_ALLOWED_HOST: controller

  agents-1:
    <<: *immucast
    command: ["agent", "--id=n0", "--id=n1", "--id=n2", "--id=n3", "--id=n4", "--id=n5", "--id=n6"]
  agents-2:
    <<: *immucast
    command: ["agent", "--id=n7", "--id=n8", "--id=n9", "--id=n10", "--id=n11", "--id=n12", "--id=n13"]
  agents-3:
    <<: *immucast
    command: ["agent", "--id=n14", "--id=n15", "--id=n16", "--id=n17", "--id=n18", "--id=n19", "--id=n20"]
  agents-4:
    <<: *immucast
    command: ["agent", "--id=n21", "--id=n22", "--id=n23", "--id=n24", "--id=n25", "--id=n26", "--id=n27"]
  agents-5:
    <<: *immucast
    command: ["agent", "--id=n28", "--id=n29", "--id=n30", "--id=n31", "--id=n32", "--id=n33", "--id=n34"]
  agents-6:
    <<: *immucast
    command: ["agent", "--id=n35", "--id=n36", "--id=n37", "--id=n38", "--id=n39", "--id=n40", "--id=n41"]
  agents-7:
    <<: *immucast
    command: ["agent", "--id=n42", "--id=n43", "--id=n44", "--id=n45", "--id=n46", "--id=n47", "--id=n48"]

volumes:
  state: {}
