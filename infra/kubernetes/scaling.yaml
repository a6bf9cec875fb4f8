# Each stage gets a replica for every `value` messages that wait in its queue. None goes to zero: over AMQP, KEDA
# doesn't see a message that is being worked on.
apiVersion: v1
kind: List
items:
  - apiVersion: keda.sh/v1alpha1
    kind: TriggerAuthentication
    metadata: { name: reenact-broker }
    spec:
      secretTargetRef: [{ parameter: host, name: reenact, key: REENACT_BROKER }]

  - apiVersion: keda.sh/v1alpha1
    kind: ScaledObject
    metadata: { name: reenact-reconstruction }
    spec:
      scaleTargetRef: { name: reenact-reconstruction }
      minReplicaCount: 1
      maxReplicaCount: 20
      triggers:
        - type: rabbitmq
          metadata: { protocol: amqp, queueName: reenact-reconstruction, mode: QueueLength, value: "2" }
          authenticationRef: { name: reenact-broker }

  - apiVersion: keda.sh/v1alpha1
    kind: ScaledObject
    metadata: { name: reenact-motion }
    spec:
      scaleTargetRef: { name: reenact-motion }
      minReplicaCount: 1
      maxReplicaCount: 4
      triggers:
        - type: rabbitmq
          metadata: { protocol: amqp, queueName: reenact-motion, mode: QueueLength, value: "20" }
          authenticationRef: { name: reenact-broker }

  - apiVersion: keda.sh/v1alpha1
    kind: ScaledObject
    metadata: { name: reenact-deformation }
    spec:
      scaleTargetRef: { name: reenact-deformation }
      minReplicaCount: 1
      maxReplicaCount: 10
      triggers:
        - type: rabbitmq
          metadata: { protocol: amqp, queueName: reenact-deformation, mode: QueueLength, value: "10" }
          authenticationRef: { name: reenact-broker }

  - apiVersion: keda.sh/v1alpha1
    kind: ScaledObject
    metadata: { name: reenact-rendering }
    spec:
      scaleTargetRef: { name: reenact-rendering }
      minReplicaCount: 1
      maxReplicaCount: 50
      triggers:
        - type: rabbitmq
          metadata: { protocol: amqp, queueName: reenact-rendering, mode: QueueLength, value: "4" }
          authenticationRef: { name: reenact-broker }

  - apiVersion: keda.sh/v1alpha1
    kind: ScaledObject
    metadata: { name: reenact-encoding }
    spec:
      scaleTargetRef: { name: reenact-encoding }
      minReplicaCount: 1
      maxReplicaCount: 50
      triggers:
        - type: rabbitmq
          metadata: { protocol: amqp, queueName: reenact-encoding, mode: QueueLength, value: "4" }
          authenticationRef: { name: reenact-broker }
