apiVersion: alcove/v1
kind: Catalog
metadata: { name: laptop }
spec:
  source: ~/
  hash: sha256
  ignore: ['/*', '!/Pictures', '!/Documents']
  refresh: 1h
  verify: 180d
---
apiVersion: alcove/v1
kind: Catalog
metadata: { name: nas }
spec:
  source: /mnt/nas/backup
  hash: sha256
  tags: [backup]
  verify: 180d
