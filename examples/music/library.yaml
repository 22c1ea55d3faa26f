# A music library: search it, and see parts of it as folders. Try it with `alcove apply -f examples/music`.
apiVersion: alcove/v1
kind: Database
metadata:
  name: music
  description: Everything under ~/Music
spec:
  dirs: [~/Music]
  ignoreHidden: true
  media: true # reads the tags
  refresh: 1h # with `live`, a retagged track changes its folder at once
---
apiVersion: alcove/v1
kind: FileType
metadata:
  name: lossless
spec:
  extensions: [flac, wav, aiff, ape]
