# /etc/immucast/controller.yaml. Every key is in docs/settings.md. Apply a change with
# `systemctl reload immucast-controller`.
version: 1

nats: nats://127.0.0.1:4222
# natsCredentials: controller.nk
# natsCa: ca.pem

# The channel plan, the sessions and the known primary users. Without one, they all come through the API.
# scenario: testbed.yaml

# To listen on 0.0.0.0, put IMMUCAST_API_TOKEN=... in /etc/immucast/controller.env.
httpHost: 127.0.0.1
httpPort: 8420
