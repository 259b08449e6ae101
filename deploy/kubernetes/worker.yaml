apiVersion: apps/v1
kind: Deployment
metadata: {name: worker, namespace: shiai}
spec:
  replicas: 2
  # Full nodes have no whole CPUs to spare for an extra pod.
  strategy:
    rollingUpdate: {maxSurge: 0, maxUnavailable: 25%}
  # A worker that cannot isolate, or is turned away, exits. This stops the rollout there.
  minReadySeconds: 30
  selector:
    matchLabels: {app.kubernetes.io/name: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: worker}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Label the nodes whose kubelet has `cpuManagerPolicy: static`. Elsewhere a CPU limit is only
      # a quota on shared cores. Taint them with the same key to keep other pods off.
      nodeSelector: {shiai/worker: "true"}
      tolerations:
        - {key: shiai/worker, operator: Exists}
      # SIGTERM drains, and a build may take five minutes.
      terminationGracePeriodSeconds: 360
      containers:
        # No probes: a worker serves nothing, the coordinator moves a silent one's games, and an
        # exec probe would be a second process in the cgroup that it must start alone in.
        - name: worker
          image: registry.example/shiai-worker:0.1.0
          args:
            - worker
            - --coordinator=http://coordinator-0.coordinator:7117,http://coordinator-1.coordinator:7117
            - --token-file=/run/secrets/worker-token
            - --log-format=json
          # Equal requests and limits with a whole number of CPUs get cores of their own.
          resources:
            requests: {cpu: "2", memory: 13Gi}
            limits: {cpu: "2", memory: 13Gi}
          securityContext:
            # For namespaces, mounts, cgroups and punctual referees. Programs get none of it.
            capabilities: {add: [SYS_ADMIN, SYS_CHROOT, SYS_NICE]}
            appArmorProfile: {type: Unconfined}
            seccompProfile: {type: Unconfined}
          volumeMounts:
            - {name: cache, mountPath: /var/cache/shiai}
            - {name: core-locks, mountPath: /run/lock}
            - {name: secrets, mountPath: /run/secrets, readOnly: true}
      volumes:
        - name: cache
          emptyDir: {}
        # Keeps two games off one core even where pods' CPUs overlap.
        - name: core-locks
          hostPath: {path: /run/lock, type: DirectoryOrCreate}
        - name: secrets
          secret:
            secretName: shiai
            defaultMode: 0400
            items:
              - {key: worker-token, path: worker-token}
