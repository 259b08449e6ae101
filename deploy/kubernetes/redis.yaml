# One Redis on a durable volume. While it restarts or moves, the cluster waits.
apiVersion: v1
kind: Service
metadata: {name: redis, namespace: shiai}
spec:
  selector: {app.kubernetes.io/name: redis}
  ports:
    - {name: redis, port: 6379}
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: redis, namespace: shiai}
spec:
  serviceName: redis
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: redis}
  template:
    metadata:
      labels: {app.kubernetes.io/name: redis}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 7117
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: redis
          image: registry.example/shiai-redis:0.1.0
          ports:
            - {name: redis, containerPort: 6379}
          readinessProbe:
            exec: {command: [redis-ready]}
            periodSeconds: 2
            timeoutSeconds: 2
          # The port is open during a long load too.
          livenessProbe:
            tcpSocket: {port: redis}
          resources:
            requests: {cpu: 500m, memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: secrets, mountPath: /run/secrets, readOnly: true}
      volumes:
        - name: secrets
          secret:
            secretName: shiai
            items:
              - {key: redis-password, path: redis-password}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
