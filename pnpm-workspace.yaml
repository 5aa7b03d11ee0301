packages:
  - packages/*
  - bench
  - examples
  - integration

# Every script installs what it needs first, so a fresh clone needs no set-up step.
verifyDepsBeforeRun: install
onlyBuiltDependencies:
  - esbuild
ignoredBuiltDependencies:
  - "@apollo/protobufjs"
  - "@parcel/watcher"
  - unrs-resolver

# Keyv's compliance suite names a native database and a coverage tool, which its tests never load. It is handed our Vitest.
overrides:
  "@keyv/test-suite>sqlite3": "-"
  "@keyv/test-suite>@vitest/coverage-v8": "-"
  "@keyv/test-suite>vitest": "-"
