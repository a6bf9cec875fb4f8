# Runs the stages that have a network on an NVIDIA GPU. It needs the NVIDIA Container Toolkit, and has never been run.
#   docker compose -f docker-compose.yml -f docker-compose.cuda.yml up --build --detach

x-cuda: &cuda
  build: { args: { REENACT_CUDA: "true" } }
  environment: { REENACT_DEVICE: cuda }
  deploy:
    resources:
      reservations:
        devices: [{ driver: nvidia, count: 1, capabilities: [gpu] }]

services:
  reconstruction:
    <<: *cuda
    image: reenact-reconstruction:0.1.0-cuda
  motion:
    <<: *cuda
    image: reenact-motion:0.1.0-cuda
  rendering:
    <<: *cuda
    image: reenact-rendering:0.1.0-cuda
