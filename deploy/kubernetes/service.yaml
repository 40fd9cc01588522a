apiVersion: v1
kind: Service
metadata:
  name: evengrid
spec:
  selector:
    app.kubernetes.io/name: evengrid
  ports:
    - name: http
      port: 80
      targetPort: http
      appProtocol: http
