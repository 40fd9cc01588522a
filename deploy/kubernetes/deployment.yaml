apiVersion: apps/v1
kind: Deployment
metadata:
  name: evengrid
  labels:
    app.kubernetes.io/name: evengrid
spec:
  # No replica count: the autoscaler owns it.
  selector:
    matchLabels:
      app.kubernetes.io/name: evengrid
  strategy:
    rollingUpdate:
      maxUnavailable: 0
      maxSurge: 1
  template:
    metadata:
      labels:
        app.kubernetes.io/name: evengrid
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '3000'
    spec:
      automountServiceAccountToken: false
      # Longer than SHUTDOWN_DELAY_MS and SHUTDOWN_TIMEOUT_MS together.
      terminationGracePeriodSeconds: 35
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: evengrid
      containers:
        - name: evengrid
          image: evengrid:1.2.0
          ports:
            - name: http
              containerPort: 3000
          env:
            # Requests keep coming until every node has heard that the pod is going.
            - name: SHUTDOWN_DELAY_MS
              value: '5000'
            - name: API_KEYS
              valueFrom:
                secretKeyRef:
                  name: evengrid
                  key: api-keys
          resources:
            requests:
              cpu: '1'
              memory: 1Gi
            # The number of workers follows the CPU limit.
            limits:
              cpu: '2'
              memory: 1Gi
          startupProbe:
            httpGet:
              path: /healthz
              port: http
            periodSeconds: 1
            failureThreshold: 30
          livenessProbe:
            httpGet:
              path: /healthz
              port: http
            timeoutSeconds: 5
          readinessProbe:
            httpGet:
              path: /readyz
              port: http
            periodSeconds: 2
            timeoutSeconds: 2
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
