# Put an Ingress with TLS in front of this Service. It must pass bodies of 701 MB, and should not pass /metrics.
apiVersion: v1
kind: Service
metadata: { name: reenact-gateway }
spec:
  selector: { app: reenact-gateway }
  ports: [{ name: http, port: 80, targetPort: http }]
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: reenact-gateway }
spec:
  maxUnavailable: 1
  selector: { matchLabels: { app: reenact-gateway } }
