// Esl-router tells FreeSWITCH where each call goes, over its outbound event socket.
package main

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/internal/daemon"
	"pinx/internal/pbx/freeswitch"
)

func main() {
	cmd := daemon.Command(&cobra.Command{
		Use:   "esl-router",
		Short: "Route FreeSWITCH's calls by a pinx plan",
		Example: `  esl-router
  esl-router --plan plan.db --exchange berlin --http 127.0.0.1:9084
  esl-router --plan plan.db --listen 192.0.2.10:8084 --allow 192.0.2.20/32`,
	}, daemon.Frontend{Listen: "127.0.0.1:8084", Serve: freeswitch.Serve})
	os.Exit(cli.Run(context.Background(), cmd, os.Args[1:]))
}
