version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - gocritic
    - misspell
    - nilerr
    - revive
    - rowserrcheck
    - sqlclosecheck
    - unconvert
    - unparam
    - usestdlibvars
  exclusions:
    presets:
      - std-error-handling
    rules:
      # Tests import Must and Check with a dot.
      - linters: [revive]
        text: dot-imports
        source: letterlock/internal/sitetest/must
  settings:
    # Imports run one way: cli and server, then the rules, then storage. Tests may start a whole site.
    depguard:
      rules:
        protocol:
          files: ["**/protocol/*.go", "**/wire/*.go", "**/client/*.go", "!$test"]
          list-mode: lax
          allow: [letterlock/internal/typed]
          deny:
            - pkg: letterlock/internal
              desc: the public packages know nothing of the server
            - pkg: letterlock/web
              desc: the public packages know nothing of the server
        shared:
          files: ["**/internal/{fault,printable,textfile,typed}/*.go", "!$test"]
          list-mode: lax
          allow: [letterlock/internal/typed]
          deny:
            - pkg: letterlock/internal
              desc: what every layer uses depends on none of them
        storage:
          files: ["**/internal/storage/**.go", "!$test"]
          list-mode: lax
          allow:
            - letterlock/internal/fault
            - letterlock/internal/printable
            - letterlock/internal/storage
            - letterlock/internal/textfile
          deny:
            - pkg: letterlock/internal
              desc: storage knows neither the rules nor the server
        rules:
          files: ["**/internal/**.go", "!**/internal/{cli,server,sitetest}/**", "!$test"]
          deny:
            - pkg: letterlock/internal/cli
              desc: the rules know nothing of commands
            - pkg: letterlock/internal/server
              desc: the rules know nothing of the server
            - pkg: letterlock/web
              desc: the rules know nothing of the server
        server:
          files: ["**/internal/server/**.go", "!$test"]
          deny:
            - pkg: letterlock/internal/cli
              desc: the server knows nothing of commands
        product:
          files: ["**/cmd/**.go", "**/internal/**.go", "!**/internal/sitetest/**", "!$test"]
          deny:
            - pkg: letterlock/internal/sitetest
              desc: it is for tests
    staticcheck:
      dot-import-whitelist:
        - letterlock/internal/sitetest/must
    errcheck:
      exclude-functions:
        - (*database/sql.Tx).Rollback
        - crypto/rand.Read

formatters:
  enable:
    - goimports
  settings:
    goimports:
      local-prefixes:
        - letterlock/
