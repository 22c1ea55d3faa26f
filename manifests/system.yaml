# The names of the system's shared files. Try `alcove find --in system copyright`.
apiVersion: alcove/v1
kind: Database
metadata:
  name: system
  description: The system's shared files
spec:
  dirs: [/usr/share]
