# shellcheck shell=bash
# Ceph's S3 gateway over one monitor and one storage daemon, which keeps its objects in memory.
# It takes two ports from $store_port, and the storage daemon finds its own on loopback.

write_ceph_conf() {
  cat >"$CEPH_CONF" <<CONF
[global]
fsid = $1
mon_host = $2
public_addr = 127.0.0.1
cluster_addr = 127.0.0.1
ms_bind_msgr1 = false
ms_mon_client_mode = crc
auth_cluster_required = none
auth_service_required = none
auth_client_required = none
keyring = /dev/null
admin_socket =
run_dir = $3
crash_dir = $3
log_file = $3/\$name.log
mon_cluster_log_file = $3/cluster.log
mon_data = $3/monitor
mon_data_avail_crit = 1
# The gateway creates its pools one by one, and each would wait a second for other proposals.
paxos_propose_interval = 0.02
paxos_min_wait = 0.01
osd_data = $3/osd
osd_objectstore = memstore
memstore_device_bytes = $((8 << 30))
osd_crush_chooseleaf_type = 0
osd_pool_default_size = 1
osd_pool_default_pg_num = 1
osd_pool_default_pgp_num = 1
osd_pool_default_pg_autoscale_mode = off
rgw_data = $3/gateway
# Without tcp_nodelay, each small answer waits 40 ms for an acknowledgement.
rgw_frontends = beast endpoint=127.0.0.1:${store_port:?} tcp_nodelay=1
rgw_thread_pool_size = 32
rgw_override_bucket_index_max_shards = 1
# Deleted objects would otherwise hold their memory for two hours.
rgw_gc_obj_min_wait = 10
rgw_gc_processor_period = 30
debug_rgw = 0
CONF
}

create_ceph() {
  local home=$1 monitor="[v2:127.0.0.1:$((store_port + 1))]" cluster_id osd_id
  cluster_id=$(</proc/sys/kernel/random/uuid) osd_id=$(</proc/sys/kernel/random/uuid)
  for daemon in radosgw osd monitor; do halt "$daemon" KILL; done
  rm -rf "$home" && mkdir -p "$home"/{monitor,osd,gateway} &&
    write_ceph_conf "$cluster_id" "$monitor" "$home" &&
    monmaptool --create --fsid "$cluster_id" --addv a "$monitor" "$home/monmap" &&
    ceph-mon --id a --mkfs --monmap "$home/monmap" &&
    launch monitor ceph-mon --id a --foreground &&
    timeout 300 ceph osd new "$osd_id" &&
    ceph-osd --id 0 --mkfs --osd-uuid "$osd_id" &&
    launch osd ceph-osd --id 0 --foreground &&
    timeout 300 radosgw-admin user create --uid reenact --display-name Reenact --access-key reenact --secret-key "${password:?}" &&
    : >"$home/created"
}

ceph_answers() { curl --silent --fail --noproxy '*' --output /dev/null "http://127.0.0.1:${store_port:?}/"; }

start_ceph() {
  local home=${cluster:?}/store
  export CEPH_CONF=$home/ceph.conf
  # The objects went with the storage daemon, so without it there is nothing to keep.
  if ! { [[ -e $home/created ]] && is_running osd && is_running monitor; }; then
    create_ceph "$home" >"$cluster/ceph.log" 2>&1 || fail "Ceph did not start; its output is in $cluster/ceph.log."
  fi
  launch radosgw radosgw --foreground
  await radosgw ceph_answers
}
