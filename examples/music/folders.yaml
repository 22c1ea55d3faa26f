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
# The whole library by its tags, however the files are named.
apiVersion: alcove/v1
kind: Playlist
metadata:
  name: albums
spec:
  query: { in: [music], type: audio }
  layout: '{albumartist}/{year} {album}/{track} {title}'
  sidecars: [cover.*, '*.lrc']
  mount: ~/Alcove/albums
---
# Jazz from 1955 to 1965. A track with two genres is under both.
apiVersion: alcove/v1
kind: Playlist
metadata:
  name: jazz
spec:
  query: { in: [music], where: 'genre:jazz year:1955..1965' }
  layout: '{genre}/{artist} - {title}'
  mount: ~/Alcove/jazz
---
# A folder for each list that a player saves in ~/Music/Playlists, which must exist.
apiVersion: alcove/v1
kind: Playlist
metadata:
  name: playlists
spec:
  lists: [~/Music/Playlists]
  layout: lists
  numbered: true
  renumber: true
  mount: ~/Alcove/playlists
---
# `ls ~/Alcove/find/"bach flac"` is a search, and so is `ls ~/Alcove/find/"genre:jazz -live"`.
apiVersion: alcove/v1
kind: SearchFolder
metadata:
  name: find
spec:
  in: [music]
  conditions: true
  mount: ~/Alcove/find
