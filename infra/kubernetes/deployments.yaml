# The gateway and the five stages. KEDA sets the stages' replicas. A stage sizes its threads by its CPU limit.
apiVersion: v1
kind: List
items:
  - apiVersion: apps/v1
    kind: Deployment
    metadata: { name: reenact-gateway }
    spec:
      replicas: 2
      selector: { matchLabels: { app: reenact-gateway } }
      template:
        metadata:
          labels: { app: reenact-gateway }
          annotations: &scraped { prometheus.io/scrape: "true", prometheus.io/port: "8080" }
        spec:
          <<: &pod
            # Longer than REENACT_DRAIN_SECONDS.
            terminationGracePeriodSeconds: 130
            automountServiceAccountToken: false
            enableServiceLinks: false
            securityContext: { runAsNonRoot: true, seccompProfile: { type: RuntimeDefault } }
            volumes: [{ name: scratch, emptyDir: {} }]
          containers:
            - <<: &container
                ports: [{ name: http, containerPort: 8080 }]
                envFrom: [{ configMapRef: { name: reenact } }, { secretRef: { name: reenact } }]
                volumeMounts: [{ name: scratch, mountPath: /tmp }]
                securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
                startupProbe: { httpGet: { path: /healthz, port: http }, periodSeconds: 2, failureThreshold: 60 }
                livenessProbe: { httpGet: { path: /healthz, port: http }, timeoutSeconds: 5, failureThreshold: 6 }
                readinessProbe: { httpGet: { path: /readyz, port: http }, timeoutSeconds: 5 }
              name: gateway
              image: reenact-gateway
              resources: { requests: { cpu: "250m", memory: 512Mi }, limits: { memory: 2Gi } }
              env: [{ name: REENACT_API_KEYS, valueFrom: { secretKeyRef: { name: reenact-api, key: REENACT_API_KEYS } } }]
              # Time for the Service to stop sending it requests.
              lifecycle: { preStop: { exec: { command: [sleep, "5"] } } }

  - apiVersion: apps/v1
    kind: Deployment
    metadata: { name: reenact-reconstruction }
    spec:
      selector: { matchLabels: { app: reenact-reconstruction } }
      template:
        metadata:
          labels: { app: reenact-reconstruction }
          annotations: *scraped
        spec:
          <<: *pod
          containers:
            - <<: *container
              name: reconstruction
              image: reenact-reconstruction
              resources: { requests: { cpu: "2", memory: 1Gi }, limits: { cpu: "2", memory: 4Gi } }

  - apiVersion: apps/v1
    kind: Deployment
    metadata: { name: reenact-motion }
    spec:
      selector: { matchLabels: { app: reenact-motion } }
      template:
        metadata:
          labels: { app: reenact-motion }
          annotations: *scraped
        spec:
          <<: *pod
          containers:
            - <<: *container
              name: motion
              image: reenact-motion
              resources: { requests: { cpu: "500m", memory: 512Mi }, limits: { cpu: "1", memory: 2Gi } }

  - apiVersion: apps/v1
    kind: Deployment
    metadata: { name: reenact-deformation }
    spec:
      selector: { matchLabels: { app: reenact-deformation } }
      template:
        metadata:
          labels: { app: reenact-deformation }
          annotations: *scraped
        spec:
          <<: *pod
          containers:
            - <<: *container
              name: deformation
              image: reenact-deformation
              resources: { requests: { cpu: "1", memory: 512Mi }, limits: { cpu: "1", memory: 2Gi } }

  - apiVersion: apps/v1
    kind: Deployment
    metadata: { name: reenact-rendering }
    spec:
      selector: { matchLabels: { app: reenact-rendering } }
      template:
        metadata:
          labels: { app: reenact-rendering }
          annotations: *scraped
        spec:
          <<: *pod
          containers:
            - <<: *container
              name: rendering
              image: reenact-rendering
              resources: { requests: { cpu: "2", memory: 1Gi }, limits: { cpu: "2", memory: 4Gi } }

  - apiVersion: apps/v1
    kind: Deployment
    metadata: { name: reenact-encoding }
    spec:
      selector: { matchLabels: { app: reenact-encoding } }
      template:
        metadata:
          labels: { app: reenact-encoding }
          annotations: *scraped
        spec:
          <<: *pod
          containers:
            - <<: *container
              name: encoding
              image: reenact-encoding
              resources: { requests: { cpu: "2", memory: 1Gi }, limits: { cpu: "2", memory: 4Gi } }
