//go:build !js || full

package program

// Full reports whether this program holds everything, as all do outside the browser.
const Full = true
