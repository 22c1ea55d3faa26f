# Tells a microcontroller the core and the game. It waits until the device is plugged in.
apiVersion: alcove/v1
kind: SerialLink
metadata:
  name: screen
spec:
  device: /dev/peek-screen
  protocol: peek
