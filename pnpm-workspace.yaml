packages:
  - packages/*
  - apps/*
engineStrict: true
updateNotifier: false
# These ship their binaries inside their packages, so no install script has to run.
ignoredBuiltDependencies: [esbuild, koffi, zeromq]
