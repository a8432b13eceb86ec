packages:
  - packages/*
  - apps/*
engineStrict: true
updateNotifier: false
# These ship their binaries inside their packages, so no install script has to run.
ignoredBuiltDependencies: [esbuild, koffi, zeromq]
overrides:
  # Fastify depends on it, and its later versions bring a `cookie` that needs Node 22.
  light-my-request: 6.6.0
