# One repository serves every machine: each runs `alcove watch --git URL`, and takes what is meant for it.
# With no `hosts`, a resource is for all.
apiVersion: alcove/v1
kind: Database
metadata:
  name: documents
spec:
  dirs: [~/Documents]
