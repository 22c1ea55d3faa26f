# Licence texts from all over the system, in one folder. Nothing is copied.
apiVersion: alcove/v1
kind: Playlist
metadata:
  name: licences
spec:
  query:
    in: [system]
    patterns: ['/(copyright|copying|licen[cs]e[^/]*|common-licenses/.*)$']
    limit: 200
  readOnly: true
  mount: ~/Alcove/licences
