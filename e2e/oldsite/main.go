// Command oldsite writes an invented GlobaLeaks 2.72 data directory, for the browser tests.
package main

import (
	"context"
	"log"
	"os"

	"letterlock/internal/imported/globaleaks2/oldsite"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: oldsite DIR")
	}
	if err := oldsite.Write(context.Background(), os.Args[1], 38, 1); err != nil {
		log.Fatal(err)
	}
}
