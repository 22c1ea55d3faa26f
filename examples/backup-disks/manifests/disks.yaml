# Two backup disks that take turns, and the folder that they back up.
apiVersion: alcove/v1
kind: Catalog
metadata:
  name: red
  description: Red 4 TB, in the desk drawer
spec:
  source: { label: BACKUP-RED } # wherever the desktop mounts it; `lsblk -f` shows labels and UUIDs
  hash: sha256
  archives: true
  ignore: [/lost+found, .Trash-*]
  tags: [backup]
  refresh: onConnect
  export: ../catalogs/red.jsonl
---
apiVersion: alcove/v1
kind: Catalog
metadata:
  name: blue
  description: Blue 4 TB, at the office
spec:
  source: { label: BACKUP-BLUE }
  hash: sha256
  archives: true
  ignore: [/lost+found, .Trash-*]
  tags: [backup, offsite]
  refresh: onConnect
  export: ../catalogs/blue.jsonl
---
apiVersion: alcove/v1
kind: Catalog
metadata:
  name: pictures
  description: The originals
spec:
  source: ~/Pictures
  hash: sha256
  refresh: 1d
---
apiVersion: alcove/v1
kind: Shelf
metadata:
  name: backups
spec:
  in: ['tag:backup']
  mount: ~/Alcove/backups
