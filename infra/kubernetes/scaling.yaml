# Each stage gets a replica for every `target` messages that wait in its lanes. None goes to zero: over AMQP, KEDA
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
      advanced:
        scalingModifiers: { formula: lane0 + lane1 + lane2 + lane3 + lane4 + lane5 + lane6 + lane7, target: "2", metricType: AverageValue }
      triggers:
        - <<: &lane { type: rabbitmq, authenticationRef: { name: reenact-broker } }
          name: lane0
          metadata: { <<: &depth { protocol: amqp, mode: QueueLength, value: "1" }, queueName: reenact-reconstruction }
        - { <<: *lane, name: lane1, metadata: { <<: *depth, queueName: reenact-reconstruction-1 } }
        - { <<: *lane, name: lane2, metadata: { <<: *depth, queueName: reenact-reconstruction-2 } }
        - { <<: *lane, name: lane3, metadata: { <<: *depth, queueName: reenact-reconstruction-3 } }
        - { <<: *lane, name: lane4, metadata: { <<: *depth, queueName: reenact-reconstruction-4 } }
        - { <<: *lane, name: lane5, metadata: { <<: *depth, queueName: reenact-reconstruction-5 } }
        - { <<: *lane, name: lane6, metadata: { <<: *depth, queueName: reenact-reconstruction-6 } }
        - { <<: *lane, name: lane7, metadata: { <<: *depth, queueName: reenact-reconstruction-7 } }

  - apiVersion: keda.sh/v1alpha1
    kind: ScaledObject
    metadata: { name: reenact-motion }
    spec:
      scaleTargetRef: { name: reenact-motion }
      minReplicaCount: 1
      maxReplicaCount: 4
      advanced:
        scalingModifiers: { formula: lane0 + lane1 + lane2 + lane3 + lane4 + lane5 + lane6 + lane7, target: "20", metricType: AverageValue }
      triggers:
        - { <<: *lane, name: lane0, metadata: { <<: *depth, queueName: reenact-motion } }
        - { <<: *lane, name: lane1, metadata: { <<: *depth, queueName: reenact-motion-1 } }
        - { <<: *lane, name: lane2, metadata: { <<: *depth, queueName: reenact-motion-2 } }
        - { <<: *lane, name: lane3, metadata: { <<: *depth, queueName: reenact-motion-3 } }
        - { <<: *lane, name: lane4, metadata: { <<: *depth, queueName: reenact-motion-4 } }
        - { <<: *lane, name: lane5, metadata: { <<: *depth, queueName: reenact-motion-5 } }
        - { <<: *lane, name: lane6, metadata: { <<: *depth, queueName: reenact-motion-6 } }
        - { <<: *lane, name: lane7, metadata: { <<: *depth, queueName: reenact-motion-7 } }

  - apiVersion: keda.sh/v1alpha1
    kind: ScaledObject
    metadata: { name: reenact-deformation }
    spec:
      scaleTargetRef: { name: reenact-deformation }
      minReplicaCount: 1
      maxReplicaCount: 10
      advanced:
        scalingModifiers: { formula: lane0 + lane1 + lane2 + lane3 + lane4 + lane5 + lane6 + lane7, target: "10", metricType: AverageValue }
      triggers:
        - { <<: *lane, name: lane0, metadata: { <<: *depth, queueName: reenact-deformation } }
        - { <<: *lane, name: lane1, metadata: { <<: *depth, queueName: reenact-deformation-1 } }
        - { <<: *lane, name: lane2, metadata: { <<: *depth, queueName: reenact-deformation-2 } }
        - { <<: *lane, name: lane3, metadata: { <<: *depth, queueName: reenact-deformation-3 } }
        - { <<: *lane, name: lane4, metadata: { <<: *depth, queueName: reenact-deformation-4 } }
        - { <<: *lane, name: lane5, metadata: { <<: *depth, queueName: reenact-deformation-5 } }
        - { <<: *lane, name: lane6, metadata: { <<: *depth, queueName: reenact-deformation-6 } }
        - { <<: *lane, name: lane7, metadata: { <<: *depth, queueName: reenact-deformation-7 } }

  - apiVersion: keda.sh/v1alpha1
    kind: ScaledObject
    metadata: { name: reenact-rendering }
    spec:
      scaleTargetRef: { name: reenact-rendering }
      minReplicaCount: 1
      maxReplicaCount: 50
      advanced:
        scalingModifiers: { formula: lane0 + lane1 + lane2 + lane3 + lane4 + lane5 + lane6 + lane7, target: "4", metricType: AverageValue }
      triggers:
        - { <<: *lane, name: lane0, metadata: { <<: *depth, queueName: reenact-rendering } }
        - { <<: *lane, name: lane1, metadata: { <<: *depth, queueName: reenact-rendering-1 } }
        - { <<: *lane, name: lane2, metadata: { <<: *depth, queueName: reenact-rendering-2 } }
        - { <<: *lane, name: lane3, metadata: { <<: *depth, queueName: reenact-rendering-3 } }
        - { <<: *lane, name: lane4, metadata: { <<: *depth, queueName: reenact-rendering-4 } }
        - { <<: *lane, name: lane5, metadata: { <<: *depth, queueName: reenact-rendering-5 } }
        - { <<: *lane, name: lane6, metadata: { <<: *depth, queueName: reenact-rendering-6 } }
        - { <<: *lane, name: lane7, metadata: { <<: *depth, queueName: reenact-rendering-7 } }

  - apiVersion: keda.sh/v1alpha1
    kind: ScaledObject
    metadata: { name: reenact-encoding }
    spec:
      scaleTargetRef: { name: reenact-encoding }
      minReplicaCount: 1
      maxReplicaCount: 50
      advanced:
        scalingModifiers: { formula: lane0 + lane1 + lane2 + lane3 + lane4 + lane5 + lane6 + lane7, target: "4", metricType: AverageValue }
      triggers:
        - { <<: *lane, name: lane0, metadata: { <<: *depth, queueName: reenact-encoding } }
        - { <<: *lane, name: lane1, metadata: { <<: *depth, queueName: reenact-encoding-1 } }
        - { <<: *lane, name: lane2, metadata: { <<: *depth, queueName: reenact-encoding-2 } }
        - { <<: *lane, name: lane3, metadata: { <<: *depth, queueName: reenact-encoding-3 } }
        - { <<: *lane, name: lane4, metadata: { <<: *depth, queueName: reenact-encoding-4 } }
        - { <<: *lane, name: lane5, metadata: { <<: *depth, queueName: reenact-encoding-5 } }
        - { <<: *lane, name: lane6, metadata: { <<: *depth, queueName: reenact-encoding-6 } }
        - { <<: *lane, name: lane7, metadata: { <<: *depth, queueName: reenact-encoding-7 } }
