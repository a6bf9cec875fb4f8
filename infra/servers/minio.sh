# shellcheck shell=bash
# MinIO's server, from conda-forge or the user. It takes $store_port, and keeps its objects on disk.

# shellcheck disable=SC2034
minio_package=minio-server=2025.01.20

minio_answers() {
  curl --silent --fail --noproxy '*' --output /dev/null "http://127.0.0.1:${store_port:?}/minio/health/cluster"
}

# start_minio PROGRAM
start_minio() {
  local home=${cluster:?}/store
  mkdir -p "$home/data"
  # It would otherwise look for updates, and open a console on every interface.
  HOME=$home MINIO_ROOT_USER=reenact MINIO_ROOT_PASSWORD=${password:?} MINIO_UPDATE=off MINIO_BROWSER=off \
    launch minio "$1" server --address "127.0.0.1:$store_port" "$home/data"
  await minio minio_answers
}
