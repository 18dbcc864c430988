// Package bench holds the benchmark behind `make bench`. It times simulations in
// Chromium, in the command line, in Arbor and in NEURON, taking turns so that all
// meet the same load. docs/performance.md describes the method.
package bench
