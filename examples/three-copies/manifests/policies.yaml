# Photos are on three disks, and one of those is in no machine.
apiVersion: alcove/v1
kind: CopyPolicy
metadata: { name: photos }
spec:
  files: [laptop:Pictures]
  copies: 3
  require: { 'tag:drawer': 1 }
  verifiedWithin: 1y
  fill: ['tag:backup']
  auto: true
---
# Documents must also survive a fire.
apiVersion: alcove/v1
kind: CopyPolicy
metadata: { name: documents }
spec:
  files: [laptop:Documents]
  copies: 3
  require: { 'tag:offsite': 1 }
  verifiedWithin: 1y
  fill: ['tag:backup']
  auto: true
