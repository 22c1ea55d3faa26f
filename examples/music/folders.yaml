# A list, in its own order and with names that a car stereo takes.
apiVersion: alcove/v1
kind: Playlist
metadata:
  name: road-trip
spec:
  lists: [road-trip.m3u8]
  rewrite: { 'D:\Music': ~/Music }
  numbered: true
  names: portable
  mount: ~/Alcove/road-trip
---
# A search, which follows the index. Albums keep their folders and their covers.
apiVersion: alcove/v1
kind: Playlist
metadata:
  name: lossless
spec:
  query: { in: [music], type: lossless }
  layout: tree
  sidecars: [cover.*]
  readOnly: true
  mount: ~/Alcove/lossless
---
# `ls ~/Alcove/find/"bach flac"` is a search.
apiVersion: alcove/v1
kind: SearchFolder
metadata:
  name: find
spec:
  in: [music]
  mount: ~/Alcove/find
