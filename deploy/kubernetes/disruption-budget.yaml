apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: evengrid
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: evengrid
