# The names of your files. Search them with `alcove find WORD`.
apiVersion: alcove/v1
kind: Database
metadata:
  name: home
  description: My files
spec:
  dirs: [~]
  ignoreHidden: true
  ignore: [node_modules, '*~']
  refresh: live
