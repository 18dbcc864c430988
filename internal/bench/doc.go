// Package bench holds the benchmark behind `make bench`. It times simulations
// in Chromium, in the command line and in Arbor, taking turns so that all three
// meet the same load. docs/performance.md describes the method.
package bench
