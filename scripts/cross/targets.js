// The processors that Alcove is prebuilt for. `arch` is Node's name for each, and `debian` is Debian's.
// The 64-bit ones ask for glibc 2.28, as Node's own releases do. ARMv7 is built for the MiSTer's processor and glibc.

export const X64 = {
  arch: 'x64',
  debian: 'amd64',
  flags: ['-target', 'x86_64-linux-gnu.2.28'],
  serialAddon: 'linux-x64/@serialport+bindings-cpp.glibc.node',
};

export const ARM64 = {
  arch: 'arm64',
  debian: 'arm64',
  flags: ['-target', 'aarch64-linux-gnu.2.28'],
  serialAddon: 'linux-arm64/@serialport+bindings-cpp.armv8.glibc.node',
};

export const ARMV7 = {
  arch: 'arm',
  debian: 'armhf',
  flags: ['-target', 'arm-linux-gnueabihf.2.31', '-mcpu=cortex_a9'],
  serialAddon: 'linux-arm/@serialport+bindings-cpp.armv7.glibc.node',
};

export const TARGETS = [X64, ARM64, ARMV7];
