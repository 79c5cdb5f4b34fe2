# One job for each network, with the leader and every standby as its targets.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  # The alerts expect the job's name to start with "immucast".
  - job_name: immucast
    static_configs:
      - targets: ["127.0.0.1:8420"]
