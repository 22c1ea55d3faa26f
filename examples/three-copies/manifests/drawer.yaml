apiVersion: alcove/v1
kind: Catalog
metadata: { name: blue }
spec:
  source: { label: BLUE }
  hash: sha256
  tags: [backup, drawer]
  location: top drawer
  refresh: onConnect
  verify: 180d
  export: ../catalogs/blue.jsonl
---
apiVersion: alcove/v1
kind: Catalog
metadata: { name: green }
spec:
  source: { label: GREEN }
  hash: sha256
  tags: [backup, drawer]
  location: top drawer
  refresh: onConnect
  verify: 180d
  export: ../catalogs/green.jsonl
---
apiVersion: alcove/v1
kind: Catalog
metadata: { name: red }
spec:
  source: { label: RED }
  hash: sha256
  tags: [backup, drawer, offsite]
  location: drawer at the office
  refresh: onConnect
  verify: 180d
  export: ../catalogs/red.jsonl
