# Adds the folder Alcove to the MiSTer's main menu: favourites, recent plays, genres, years,
# two-player games and a random game, across all systems and the arcade. Delete this file to take it away.
apiVersion: alcove/v1
kind: MisterMenu
metadata:
  name: menu
spec:
  mount: /media/fat/_Alcove
