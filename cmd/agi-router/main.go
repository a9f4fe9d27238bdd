// Agi-router tells Asterisk where each call goes, over FastAGI or as a classic AGI program.
package main

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/internal/daemon"
	"pinx/internal/pbx/asterisk"
)

func main() {
	cmd := daemon.Command(&cobra.Command{
		Use:   "agi-router",
		Short: "Route Asterisk's calls by a pinx plan",
		Example: `  agi-router
  agi-router --plan plan.db --exchange berlin --http 127.0.0.1:9573
  agi-router --plan plan.db --listen 192.0.2.10:4573 --allow 192.0.2.20/32`,
	}, daemon.Frontend{Listen: "127.0.0.1:4573", Stdio: true, Serve: asterisk.Serve})
	os.Exit(cli.Run(context.Background(), cmd, os.Args[1:]))
}
