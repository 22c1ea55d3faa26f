# A photo archive by date and by camera. Try it with `alcove apply -f examples/photos`.
apiVersion: alcove/v1
kind: Database
metadata:
  name: pictures
  description: The photos on this machine
spec:
  dirs: [~/Pictures]
  ignoreHidden: true
  media: true
  refresh: 1h
---
# Change `source` to where your archive disk is mounted. While it is in a drawer,
# `alcove find --where 'taken:2019-07'` still names its photos, and the web page shows them.
apiVersion: alcove/v1
kind: Catalog
metadata:
  name: archive
spec:
  source: ~/Archive/Photos
  media: true
  thumbnails: true
---
# Both as one timeline. A scan or a screenshot has no date of its own, and goes by the file's time.
apiVersion: alcove/v1
kind: Playlist
metadata:
  name: timeline
spec:
  query: { in: [pictures, archive], type: [img, video] }
  layout: '{taken:year|modified:year}/{taken:month|modified:month}/{name}'
  sidecars: ['*.xmp']
  readOnly: true
  mount: ~/Alcove/timeline
---
# Each photo is named after the moment it was taken.
apiVersion: alcove/v1
kind: Playlist
metadata:
  name: cameras
spec:
  query: { in: [pictures, archive], where: 'camera:*' }
  layout: '{camera}/{taken:year}/{taken} {taken:time}'
  readOnly: true
  mount: ~/Alcove/cameras
