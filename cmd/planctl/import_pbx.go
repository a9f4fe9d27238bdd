package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"pinx/internal/edit"
	"pinx/internal/importer/adopt"
	"pinx/internal/importer/pbxconf"
	"pinx/internal/importer/sheet"
)

// importPBXCommand is what the imports of a PBX's configuration share.
type importPBXCommand struct {
	edit     editFlags
	options  adopt.Options
	encoding sheet.Encoding
}

func newImportAsterisk() *cobra.Command {
	var c importPBXCommand
	cmd := &cobra.Command{
		Use:   "asterisk --plan FILE CONF...",
		Short: "Add the phones and carriers of an Asterisk or FreePBX",
		Long: `Add the phones and carriers in pjsip.conf, pjsip_wizard.conf, sip.conf or users.conf, with their
templates and includes. A directory stands for those four files.`,
		Example: `  planctl import asterisk --plan plan.db --dry-run /etc/asterisk
  planctl import asterisk --plan plan.db --as door=299 --as branch=tie /etc/asterisk/pjsip.conf`,
	}
	cmd.Flags().BoolVar(&c.options.KeepChanSIP, "keep-chan-sip", false, "name the devices of sip.conf and users.conf as SIP/201, because they will stay on chan_sip")
	c.register(cmd, func(paths []string) (*pbxconf.Config, error) { return pbxconf.ReadAsterisk(paths, c.encoding) })
	return cmd
}

func newImportFreeSWITCH() *cobra.Command {
	var c importPBXCommand
	cmd := &cobra.Command{
		Use:   "freeswitch --plan FILE CONF...",
		Short: "Add the users and gateways of a FreeSWITCH",
		Long: `Add the users of FreeSWITCH's directory as phones, and its gateways as carriers. CONF is freeswitch.xml,
its directory, or any files or directories under it.`,
		Example: `  planctl import freeswitch --plan plan.db --dry-run /etc/freeswitch
  planctl import freeswitch --plan plan.db --domain pbx.example.com directory/ sip_profiles/external/`,
	}
	domain := cmd.Flags().String("domain", "", "take only the users of the domain with this `name`")
	c.register(cmd, func(paths []string) (*pbxconf.Config, error) {
		return pbxconf.ReadFreeSWITCH(paths, *domain, c.encoding)
	})
	return cmd
}

func (c *importPBXCommand) register(cmd *cobra.Command, read func(paths []string) (*pbxconf.Config, error)) {
	c.edit.register(cmd)
	f, o := cmd.Flags(), &c.options
	o.Exchange = exchangeFlag(cmd)
	f.StringToStringVar(&o.As, "as", nil, "overrule a guess, as `ENDPOINT=WHAT`: phone, carrier, tie, skip, or a phone's extension")
	f.StringVar(&o.Class, "class", "", "the `class` of new phones (default: the exchange's commonest)")
	f.StringVar(&o.MainTrunk, "main-trunk", "", "the `endpoint` that takes the routes of the trunk which init made, or "+adopt.None+" (default: a guess)")
	f.BoolVar(&o.Replace, "replace", false, "also remove the exchange's phones that the files lack")
	f.Func("encoding", "the files' `encoding`, such as windows-1250", c.encoding.Set)
	cmd.Long += fmt.Sprintf(`

Each guess is shown with its reason. No password is stored or shown, no command in a file is run, and the
dialplan is not translated: planctl replay shows what is still missing. As with apply, nothing is changed
unless the plan then has no error and no failing test. The limits are %d MiB and %d endpoints.`, pbxconf.MaxBytes>>20, pbxconf.MaxDevices)
	cmd.Args = cobra.MinimumNArgs(1)
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		config, err := read(paths)
		if err != nil {
			return err
		}
		var names []string
		for _, path := range paths {
			names = append(names, filepath.Base(path))
		}
		c.edit.options.Now = time.Now()
		report, err := adopt.Run(cmd.Context(), string(c.edit.plan), strings.Join(names, " "), config, c.options, c.edit.options)
		if err != nil {
			return err
		}
		return writeVerdict(cmd.OutOrStdout(), report, c.edit.json, report.Edit.Status != edit.Refused)
	}
}
