# Shows the games of whichever core is loaded by letter, favourites, recent plays, region and language.
# Changes are taken up when the file is saved. STATUS.txt, beside this file, says if something is wrong.
apiVersion: alcove/v1
kind: MisterCore
metadata:
  name: cores
spec:
  core: '*'

# For folders by genre, year and more, put a gamelist.xml, a DAT or a table beside this file,
# and take "# " off the start of these lines:
#
# ---
# apiVersion: alcove/v1
# kind: FacetImport
# metadata:
#   name: nes
# spec:
#   collection: NES
#   file: gamelist.xml

# For a display on a USB port, take "# " off the start of these:
#
# ---
# apiVersion: alcove/v1
# kind: SerialLink
# metadata:
#   name: display
# spec:
#   device: /dev/ttyUSB0
#   protocol: tty2oled
