# shellcheck shell=bash
# One RabbitMQ node that shares no file, port or name with a system-wide one. It takes three ports from $broker_port.

# Not the wrapper on the PATH, which would switch to the system's user and folders.
rabbitmq_server=/usr/lib/rabbitmq/bin/rabbitmq-server
# shellcheck disable=SC2034
rabbitmq_package=rabbitmq-server=4.2.5
# That package's folder, where it is used.
rabbitmq_folder=

start_broker() {
  local server=$rabbitmq_server PATH=$PATH
  [[ -z $rabbitmq_folder ]] || server=$rabbitmq_folder/lib/rabbitmq/sbin/rabbitmq-server PATH=$rabbitmq_folder/bin:$PATH
  local home=${cluster:?}/broker names_port=$((${broker_port:?} + 2))
  mkdir -p "$home"
  echo '[].' >"$home/enabled_plugins"
  cat >"$home/rabbitmq.conf" <<CONF
listeners.tcp.1 = 127.0.0.1:$broker_port
default_user = reenact
default_pass = ${password:?}
consumer_timeout = 21600000
CONF
  launch epmd epmd -address 127.0.0.1 -port "$names_port"
  await epmd is_listening "$names_port"
  # Erlang's schedulers would otherwise spin while idle, on cores that the stages need.
  launch broker env HOME="$home" ERL_EPMD_PORT="$names_port" \
    RABBITMQ_NODENAME="reenact$broker_port@localhost" RABBITMQ_DIST_PORT=$((broker_port + 1)) \
    RABBITMQ_CONF_ENV_FILE=/dev/null RABBITMQ_CONFIG_FILE="$home/rabbitmq.conf" RABBITMQ_LOGS=- RABBITMQ_LOG_BASE="$home" \
    RABBITMQ_MNESIA_BASE="$home/data" RABBITMQ_ENABLED_PLUGINS_FILE="$home/enabled_plugins" \
    RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS='+sbwt none +sbwtdcpu none +sbwtdio none -start_epmd false -kernel inet_dist_use_interface {127,0,0,1}' \
    "$server"
}
