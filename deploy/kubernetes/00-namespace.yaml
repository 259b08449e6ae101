apiVersion: v1
kind: Namespace
metadata:
  name: shiai
  labels:
    # Workers need it. The other pods meet the `restricted` standard.
    pod-security.kubernetes.io/enforce: privileged
