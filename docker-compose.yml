# docs/install.md explains the four variables that this file reads from .env.
x-troupe: &troupe
  build: .
  image: troupe
  init: true
  restart: unless-stopped
  stop_grace_period: 20s
  extra_hosts: ["host.docker.internal:host-gateway"]
  depends_on:
    redis: { condition: service_healthy }

services:
  troupe:
    <<: *troupe
    env_file: [.env]
    # These win over .env, whose addresses and paths are the host's.
    environment:
      COMFYUI_URL: ${CONTAINER_COMFYUI_URL:-http://host.docker.internal:8188}
      LLM_BASE_URL: ${CONTAINER_LLM_BASE_URL:-${LLM_BASE_URL:-}}
      REDIS_URL: redis://redis:6379
      TROUPE_HOME: /data
      TROUPE_LIBRARY: ""
      TROUPE_HOST: 0.0.0.0
      TROUPE_PORT: "5782"
      LORA_DIRS: /models/loras
      CHECKPOINT_DIRS: /models/checkpoints
      DIFFUSION_MODEL_DIRS: /models/diffusion_models
      EMBEDDING_DIRS: /models/embeddings
    ports: ["127.0.0.1:5782:5782"]
    volumes:
      - troupe:/data
      - ${HOST_MODELS:-./models}/loras:/models/loras:ro
      - ${HOST_MODELS:-./models}/checkpoints:/models/checkpoints:ro
      - ${HOST_MODELS:-./models}/diffusion_models:/models/diffusion_models:ro
      - ${HOST_MODELS:-./models}/embeddings:/models/embeddings:ro

  worker:
    <<: *troupe
    profiles: [workers]
    command: [worker]
    environment:
      COMFYUI_URL: ${WORKER_COMFYUI_URL:-http://host.docker.internal:8189}
      REDIS_URL: redis://redis:6379
      TROUPE_WORKER_NAME: compose-worker
    # A worker serves no API.
    healthcheck: { disable: true }

  redis:
    image: redis:7.2-alpine
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --maxmemory-policy, noeviction]
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  troupe:
  redis:
