// Package e2e tests the built products as their users meet them, most of them in a browser.
package e2e

import (
	"testing"

	"cablescope/internal/testkit/browsertest"
)

func TestMain(m *testing.M) { browsertest.Main(m) }
