# Every core that has a games folder gets a view while it is loaded.
apiVersion: alcove/v1
kind: MisterCore
metadata:
  name: cores
spec:
  core: '*'
---
# A manifest of its own takes a core out of '*'. This one has another folder name, and looks into zips of many ROMs.
apiVersion: alcove/v1
kind: MisterCore
metadata:
  name: nes
spec:
  core: NES
  folder: _Browse
  archives: true
  ignore: [Palettes]
---
apiVersion: alcove/v1
kind: FacetImport
metadata:
  name: nes
spec:
  collection: NES
  file: nes.tsv
