package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/internal/importer/newsite"
	"pinx/store"
)

type initCommand struct {
	site    newsite.Site
	sql     string
	example bool
}

func newInit() *cobra.Command {
	var c initCommand
	cmd := &cobra.Command{
		Use:   "init FILE",
		Short: "Make a new plan",
		Long: `Make a new plan: of one site with --country, from SQL text with --sql, the example, or else an empty one.
A file that exists is never replaced.

A site gets its phones, a trunk, emergency calls, voicemail, opening hours, a night switch, and codes to
forward and for do-not-disturb.`,
		Example: `  planctl init --country DE --area-code 30 --main-number +493023125200 --ddi +4930231252XX --class national plan.db
  planctl init --country US --main-number 2125550100 --extensions 2000-2019 --outside-prefix none plan.db
  planctl init --sql plan.sql plan.db
  planctl init --example plan.db`,
		Args: cobra.ExactArgs(1),
		RunE: c.run,
	}
	f, s := cmd.Flags(), &c.site
	f.BoolVar(&c.example, "example", false, "fill it with the example network")
	f.StringVar(&c.sql, "sql", "", "fill it from a `file` of SQL, such as planctl dump writes; - is standard input")
	f.StringVar(&s.Country, "country", "", "make one site in the country with this ISO 3166 `code`")
	f.StringVar(&s.AreaCode, "area-code", "", "the site's area code, if people dial locally there: its `digits` without the national prefix")
	f.StringVar(&s.MainNumber, "main-number", "", "the public `number` that the emergency service knows the site by; it rings the first extension")
	f.StringSliceVar(&s.Extensions, "extensions", nil, "the phones' `numbers` and ranges, which are also their endpoints (default: "+newsite.UsualExtensions+")")
	f.StringVar(&s.DDI, "ddi", "", "the `block` of DIDs, with an X for each digit that an extension shares")
	f.StringVar(&s.OutsidePrefix, "outside-prefix", "", "the `digits` before an outside number, or "+newsite.NoPrefix+" (default: 9 for +1, +44 and +353, else 0)")
	f.StringSliceVar(&s.Emergency, "emergency", nil, "emergency `numbers` beside those that are known for the country")
	f.StringVar(&s.TimeZone, "time-zone", "", "the site's `zone`, such as Europe/Berlin, for opening hours (default: that of the main number)")
	f.StringVar(&s.Class, "class", "", "what the phones may call: the `class` internal, national or international (default: international)")
	f.StringVar(&s.Exchange, "exchange", "main", "the exchange's `name`")
	f.StringVar(&s.Trunk, "trunk", "carrier", "the `name` and endpoint of the trunk to the carrier")
	cmd.MarkFlagsMutuallyExclusive("example", "sql", "country")
	return cmd
}

func (c *initCommand) run(cmd *cobra.Command, args []string) error {
	draft, err := c.draft(cmd)
	if err != nil {
		return err
	}
	if err := store.Create(cmd.Context(), args[0], draft.SQL); err != nil {
		return err
	}
	text := fmt.Sprintf("Made %s.\n", args[0])
	for _, note := range draft.Notes {
		text += "Note: " + note + ".\n"
	}
	_, err = io.WriteString(cmd.OutOrStdout(), text)
	return err
}

func (c *initCommand) draft(cmd *cobra.Command) (newsite.Draft, error) {
	if c.site.Country != "" {
		return c.site.Plan(cmd.Context())
	}
	for _, flag := range []string{"area-code", "main-number", "extensions", "ddi", "outside-prefix", "emergency", "time-zone", "class"} {
		if cmd.Flags().Changed(flag) {
			return newsite.Draft{}, cli.Usagef("--%s needs --country", flag)
		}
	}
	switch {
	case c.example:
		return newsite.Draft{SQL: store.ExampleSQL}, nil
	case c.sql != "":
		text, err := readDump(cmd, c.sql)
		return newsite.Draft{SQL: text}, err
	}
	return newsite.Draft{}, nil
}

func readDump(cmd *cobra.Command, path string) (string, error) {
	name, text, err := readScript(cmd, path)
	switch {
	case err != nil:
		return "", err
	case strings.TrimSpace(text) == "":
		return "", fmt.Errorf("%s is empty", name)
	case strings.Contains(text, "\x00"):
		return "", fmt.Errorf("%s is not SQL text in UTF-8: planctl dump writes that of a plan", name)
	}
	return text, nil
}
