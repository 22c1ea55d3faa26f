# A name may be used twice if no machine gets both.
apiVersion: alcove/v1
kind: Database
metadata:
  name: photos
  hosts: [desk]
spec:
  dirs: [~/Archive/Photos]
  refresh: 1d
