version: "2"

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - misspell
    - nolintlint
    - unconvert
    - usestdlibvars
  settings:
    # Who may import whom. No rule allows internal/testkit: it is for tests and bench.
    depguard:
      rules:
        sxquery:
          files: ["**/cmd/sxquery/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/sxindex/sx/index
            - github.com/sxindex/sx/cmd/internal
            - github.com/sxindex/sx/internal/seq
            - github.com/sxindex/sx/internal/sys/scratch
          deny:
            - { pkg: github.com/sxindex/sx/, desc: "a query is written in package index" }
        sxbuild:
          files: ["**/cmd/sxbuild/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/sxindex/sx/construct
            - github.com/sxindex/sx/cmd/internal
            - github.com/sxindex/sx/internal/seq
            - github.com/sxindex/sx/internal/sys
          deny:
            - { pkg: github.com/sxindex/sx/, desc: "a build is written in package construct" }
        commands:
          files: ["**/cmd/internal/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/sxindex/sx/index
            - github.com/sxindex/sx/cmd/internal
            - github.com/sxindex/sx/internal/sys
          deny:
            - { pkg: github.com/sxindex/sx/, desc: "the commands see the index through its public API" }
        construct:
          files: ["**/construct/*.go", "**/construct/online/**", "**/internal/build/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/sxindex/sx/format
            - github.com/sxindex/sx/internal/build
            - github.com/sxindex/sx/internal/store
            - github.com/sxindex/sx/internal/seq
            - github.com/sxindex/sx/internal/sys
          deny:
            - { pkg: github.com/sxindex/sx/, desc: "building uses store, seq and sys" }
        index:
          files: ["**/index/*.go", "**/internal/query/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/sxindex/sx/format
            - github.com/sxindex/sx/internal/query
            - github.com/sxindex/sx/internal/store
            - github.com/sxindex/sx/internal/seq
            - github.com/sxindex/sx/internal/sys
          deny:
            - { pkg: github.com/sxindex/sx/, desc: "searching uses store, seq and sys" }
        store:
          files: ["**/internal/store/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/sxindex/sx/format
            - github.com/sxindex/sx/internal/store
            - github.com/sxindex/sx/internal/seq
            - github.com/sxindex/sx/internal/sys
          deny:
            - { pkg: github.com/sxindex/sx/, desc: "store uses format, seq and sys" }
        seq:
          files: ["**/internal/seq/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/sxindex/sx/internal/seq
            - github.com/sxindex/sx/internal/sys
          deny:
            - { pkg: github.com/sxindex/sx/, desc: "seq uses sys" }
        sys:
          files: ["**/internal/sys/**", "**/format/*.go", "!$test"]
          list-mode: lax
          allow:
            - github.com/sxindex/sx/internal/sys
          deny:
            - { pkg: github.com/sxindex/sx/, desc: "format and sys use only sys" }
    nolintlint:
      require-explanation: true
      require-specific: true

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

run:
  allow-parallel-runners: true
