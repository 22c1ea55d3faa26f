# Your audio files, wherever they are, in one folder. Nothing is copied.
apiVersion: alcove/v1
kind: Playlist
metadata:
  name: music
spec:
  query: { in: [home], type: audio, limit: 5000 }
  # lists: [road-trip.m3u8]
  readOnly: true
  mount: ~/Alcove/music
