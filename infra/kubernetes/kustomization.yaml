# Needs KEDA, a RabbitMQ, an S3 server and two secrets: see docs/guides/operations.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: reenact
resources: [deployments.yaml, gateway.yaml, scaling.yaml]
configMapGenerator:
  - name: reenact
    literals:
      - REENACT_S3_BUCKET=reenact
      - REENACT_DRAIN_SECONDS=120
# Give each the newName that it has in your registry.
images:
  - { name: reenact-gateway, newTag: 0.1.0 }
  - { name: reenact-reconstruction, newTag: 0.1.0 }
  - { name: reenact-motion, newTag: 0.1.0 }
  - { name: reenact-deformation, newTag: 0.1.0 }
  - { name: reenact-rendering, newTag: 0.1.0 }
  - { name: reenact-encoding, newTag: 0.1.0 }
