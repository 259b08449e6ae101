# A leader and a standby. Each has a name of its own, and clients list both and find the leader.
apiVersion: v1
kind: Service
metadata: {name: coordinator, namespace: shiai}
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: coordinator}
  ports:
    - {name: grpc, port: 7117}
    - {name: metrics, port: 9117}
---
# The programs, which both coordinators must see. With no such storage class, use S3: remove this
# claim, pass --blobs=s3://BUCKET/PREFIX, and put the AWS_* variables in the secret `shiai-s3`.
apiVersion: v1
kind: PersistentVolumeClaim
metadata: {name: blobs, namespace: shiai}
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: {storage: 20Gi}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: {name: coordinator, namespace: shiai}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: coordinator}
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: coordinator, namespace: shiai}
spec:
  serviceName: coordinator
  replicas: 2
  podManagementPolicy: Parallel
  # A replaced pod's old address leaves DNS caches before the other pod is replaced.
  minReadySeconds: 30
  selector:
    matchLabels: {app.kubernetes.io/name: coordinator}
  template:
    metadata:
      labels: {app.kubernetes.io/name: coordinator}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 7117
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      affinity:
        podAntiAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels: {app.kubernetes.io/name: coordinator}
      containers:
        - name: coordinator
          image: registry.example/shiai-coordinator:0.1.0
          args:
            - coordinator
            - --listen=0.0.0.0:7117
            - --metrics=0.0.0.0:9117
            - --state=/var/lib/shiai
            - --blobs=/srv/blobs
            - --redis=redis://redis:6379
            - --admin-token-file=/run/secrets/admin-token
            - --worker-token-file=/run/secrets/worker-token
            - --log-format=json
          env:
            - name: SHIAI_REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: shiai, key: redis-password}
          envFrom:
            - secretRef: {name: shiai-s3, optional: true}
          ports:
            - {name: grpc, containerPort: 7117}
            - {name: metrics, containerPort: 9117}
          startupProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            timeoutSeconds: 5
          # Not /readyz, which only the leader passes: a rolling update would wait for the standby
          # for ever, and the disruption budget would never let the leader's node be drained.
          readinessProbe:
            httpGet: {path: /healthz, port: metrics}
            timeoutSeconds: 5
          resources:
            requests: {cpu: "1", memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: state, mountPath: /var/lib/shiai}
            - {name: blobs, mountPath: /srv/blobs}
            - {name: secrets, mountPath: /run/secrets, readOnly: true}
      volumes:
        - name: blobs
          persistentVolumeClaim: {claimName: blobs}
        - name: secrets
          secret:
            secretName: shiai
            items:
              - {key: admin-token, path: admin-token}
              - {key: worker-token, path: worker-token}
  volumeClaimTemplates:
    - metadata: {name: state}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
