apiVersion: alcove/v1
kind: Database
metadata:
  name: photos
  hosts: [laptop-*]
spec:
  dirs: [~/Pictures]
  refresh: 30m
---
apiVersion: alcove/v1
kind: Playlist
metadata:
  name: slideshow
  hosts: [laptop-*]
spec:
  query: { in: [photos], type: img }
  readOnly: true
  mount: ~/Alcove/slideshow
