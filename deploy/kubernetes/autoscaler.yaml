apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: evengrid
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: evengrid
  minReplicas: 2
  maxReplicas: 10
  metrics:
    # The request is one core, which is also the most that the event loop can use.
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 70
