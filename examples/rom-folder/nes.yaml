# A ROM folder on a PC, browsed by letter, favourites, recent plays, genre and region.
# Point an emulator's file picker at ~/roms/NES/Browse.
apiVersion: alcove/v1
kind: FacetView
metadata:
  name: nes
spec:
  source: ~/roms/NES
  ignore: [images/, gamelist.xml, '*.sav', '*.srm']
  archives: true # a zip of many ROMs shows its members
  nameTags: true # Region and Language, from names such as "Game (Europe) (En,Fr).nes"
  mount: ~/roms/NES/Browse
---
# Your own notes. Edit the table in a spreadsheet, then run `alcove apply`.
apiVersion: alcove/v1
kind: FacetImport
metadata:
  name: nes-notes
spec:
  collection: NES
  file: nes.csv
---
# What a scraper found. This waits until the file is there.
apiVersion: alcove/v1
kind: FacetImport
metadata:
  name: nes-scraped
spec:
  collection: NES
  file: ~/roms/NES/gamelist.xml
  facets: [Genre, Year, Developer]
