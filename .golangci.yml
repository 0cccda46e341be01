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
    rules:
      # Tests import Must and Check with a dot.
      - linters: [revive]
        text: dot-imports
        source: letterlock/internal/sitetest/must
  settings:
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
