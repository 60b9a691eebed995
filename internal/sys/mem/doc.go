// Package mem holds all of sx's unsafe code, memory mapping and assembly.
// Each piece has a twin in plain Go, which the build tag purego selects.
package mem
