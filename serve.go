// This program serves the built site on loopback: go run serve.go.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"

	"cablescope/internal/site/serve"
)

func main() {
	dir := flag.String("dir", "build/site", "the `folder` that \"make site\" built")
	port := flag.Int("port", serve.DefaultPort, "the port to listen on; 0 takes any that is free")
	flag.Parse()
	fmt.Fprintln(os.Stderr, serve.Site(context.Background(), *dir, *port, os.Stdout))
	os.Exit(1)
}
