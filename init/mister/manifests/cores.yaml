# Shows the games of whichever core is loaded by letter, favourites, recent plays, region and language.
# Changes are taken up when the file is saved. STATUS.txt, beside this file, says if something is wrong.
apiVersion: alcove/v1
kind: MisterCore
metadata:
  name: cores
spec:
  core: '*'
  # Computers save to their disk images, also to those that are picked in the view.
  writable: true
  # To list one ROM of each game, and none that is unfinished, remove the "#" before these two:
  #prefer: [USA, Europe]
  #hide: [Beta, Proto]

# For folders by genre, year and more, run Alcove_Get_Metadata, or put a gamelist.xml in a games folder
# or a DAT in alcove/metadata. To choose a file's fields yourself, put it beside this file,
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

# For a tty2oled display, rename tty2oled/S60tty2oled to _S60tty2oled. Its pictures and settings are still used.
# Then take "# " off the start of these:
#
# ---
# apiVersion: alcove/v1
# kind: SerialLink
# metadata:
#   name: display
# spec:
#   protocol: tty2oled
