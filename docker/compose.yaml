# A Dask scheduler and its workers on one machine. From the top of the checkout:
#   docker compose -f docker/compose.yaml up --build --scale worker=4
#   roughkt sweep --out data --scheduler tcp://127.0.0.1:8786
name: roughkt

x-roughkt: &roughkt
  build:
    context: ..
    dockerfile: docker/Dockerfile
  platform: linux/amd64
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

# Even with --no-dashboard, Dask serves HTTP at the dashboard's address: by default, every address.
services:
  scheduler:
    <<: *roughkt
    command: dask scheduler --port 8786 --no-dashboard --dashboard-address 127.0.0.1:8787
    ports:
      # Whoever reaches a scheduler can run code on its workers.
      - "127.0.0.1:8786:8786"

  worker:
    <<: *roughkt
    command: dask worker tcp://scheduler:8786 --nthreads 1 --no-dashboard --dashboard-address 127.0.0.1:0
    depends_on: [scheduler]
    restart: on-failure
    deploy:
      replicas: 2
