version: "2"

linters:
  default: standard
  enable:
    - bodyclose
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
  settings:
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
