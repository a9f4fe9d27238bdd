package main

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/internal/pritrace"
	"pinx/number"
)

type numberCommand struct {
	encode, decode string
	party          number.Party
	x213, json     bool
}

func newNumber() *cobra.Command {
	var c numberCommand
	cmd := &cobra.Command{
		Use:   "number {--encode ELEMENT NUMBER | --decode HEX}",
		Short: "Turn a number into Q.931 or NSAP octets, and back",
		Example: `  planctl number --encode called 'level1:30201;isub=12'
  planctl number --encode calling --presentation restricted --screening network +493023125201
  planctl number --encode nsap +493023125201
  planctl number --decode 'PRI Span: 1 < [6c 0c 21 a3 33 30 32 33 31 32 35 32 30 31]'`,
		RunE: c.run,
	}
	f := cmd.Flags()
	f.StringVar(&c.encode, "encode", "", "write NUMBER in hex as an `element`: called, calling, connected, redirecting or nsap")
	f.StringVar(&c.decode, "decode", "", "read `hex`: elements, a Q.931 message, a LAPD frame or an NSAP address, bare or in a line of a PRI trace")
	f.TextVar(&c.party.Presentation, "presentation", number.Presentation(0), "the `indicator` to encode: allowed, restricted or unavailable")
	f.TextVar(&c.party.Screening, "screening", number.Screening(0), "the `indicator` to encode: unscreened, verified, failed or network")
	f.BoolVar(&c.x213, "x213", false, "encode an E.164 number as an NSAP address with X.213's AFI 45, not ECMA-155's 59")
	f.BoolVar(&c.json, "json", false, "write JSON")
	cmd.MarkFlagsOneRequired("encode", "decode")
	for _, flag := range []string{"encode", "presentation", "screening", "x213"} {
		cmd.MarkFlagsMutuallyExclusive("decode", flag)
	}
	return cmd
}

func (c *numberCommand) run(cmd *cobra.Command, args []string) error {
	out := cmd.OutOrStdout()
	if cmd.Flags().Changed("decode") {
		return c.printDecoded(out, strings.Join(append([]string{c.decode}, args...), " "))
	}
	switch {
	case len(args) != 1:
		return cli.Usagef("--encode needs one number")
	case c.encode != pritrace.NSAP && (c.party.Role.UnmarshalText([]byte(c.encode)) != nil || c.encode == ""):
		return cli.Usagef("--encode %.40q: want called, calling, connected, redirecting or nsap", c.encode)
	case c.encode != pritrace.NSAP && c.x213:
		return cli.Usagef("--x213 goes with --encode nsap")
	}
	octets, err := c.encoded(args[0])
	if err != nil {
		return err
	}
	if c.json {
		return writeJSON(out, map[string]string{"hex": octets})
	}
	_, err = fmt.Fprintln(out, octets)
	return err
}

func (c *numberCommand) encoded(text string) (string, error) {
	address, err := number.ParseAddress(text)
	switch {
	case err != nil:
		return "", err
	case c.encode != pritrace.NSAP:
		c.party.Address = address
		octets, err := c.party.AppendQ931(nil)
		return hex.EncodeToString(octets), err
	case c.party != number.Party{} || !address.Subaddress.IsZero():
		return "", errors.New("an NSAP address holds no subaddress and no indicators")
	}
	code := address.Number.ToNSAP
	if c.x213 {
		code = address.Number.ToX213
	}
	n, err := code()
	return n.Digits(), err
}

func (c *numberCommand) printDecoded(out io.Writer, line string) error {
	readings, err := pritrace.Decode(line)
	for i := 0; err == nil && i < len(readings); i++ {
		if c.json {
			err = writeJSON(out, readings[i])
		} else {
			_, err = fmt.Fprintln(out, readings[i])
		}
	}
	return err
}
