package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"pinx/number"
	"pinx/plan"
)

// countryFacts is what pinx knows of a country.
type countryFacts struct {
	Country             string            `json:"country"`
	CallingCode         string            `json:"calling_code"`
	InternationalPrefix string            `json:"international_prefix"`
	Withhold            []string          `json:"withhold"`
	Show                []string          `json:"show"`
	Help                []plan.HelpNumber `json:"help"`
	MetadataDate        string            `json:"metadata_date"`
	HelpDate            string            `json:"help_date"`
}

func newCountry() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "country CODE",
		Short: "List a country's emergency numbers, crisis lines and dialling codes",
		Long: `List the emergency numbers and crisis lines that work in a country with no dial rule, where each was
found, and how old that knowledge is. CODE is the country's two letters, as in exchanges.country.`,
		Example: `  planctl country FR
  planctl country US --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			facts, err := lookUpCountry(strings.ToUpper(args[0]))
			switch {
			case err != nil:
				return err
			case asJSON:
				return writeJSON(cmd.OutOrStdout(), facts)
			}
			return facts.print(cmd.OutOrStdout())
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "write JSON")
	return cmd
}

func lookUpCountry(code string) (countryFacts, error) {
	l, ok := plan.LocaleOf(code)
	if !ok {
		return countryFacts{}, fmt.Errorf("%.40q is not the ISO 3166 code of a country with a telephone network, such as DE or GB", code)
	}
	facts := countryFacts{Country: code, CallingCode: l.CallingCode(), Help: l.HelpNumbers(), MetadataDate: plan.MetadataDate, HelpDate: plan.HelpDate}
	facts.InternationalPrefix, _ = l.Write("") // which is in no country
	for _, c := range l.PrivacyCodes() {
		if c.Presentation == number.Restricted {
			facts.Withhold = append(facts.Withhold, c.Digits)
		} else {
			facts.Show = append(facts.Show, c.Digits)
		}
	}
	return facts, nil
}

func (c countryFacts) print(out io.Writer) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "%s has the calling code +%s. Calls abroad start with %s.\n", c.Country, c.CallingCode, c.InternationalPrefix)
	fmt.Fprintf(w, "%s withholds the caller ID, and %s shows it.\n\n", strings.Join(c.Withhold, " or "), strings.Join(c.Show, " or "))
	if len(c.Help) == 0 {
		fmt.Fprintln(w, "No emergency number is known.")
	} else {
		fmt.Fprintln(w, "NUMBER\tKIND\tSERVICE\tSOURCE")
	}
	for _, h := range c.Help {
		kind := "crisis line"
		if h.Emergency {
			kind = "emergency"
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\n", h.Number, kind, h.Service, strings.Join(h.Sources, ", "))
	}
	fmt.Fprintf(w, "\nlibphonenumber's data is of %s, and pinx's own table of %s.\n", c.MetadataDate, c.HelpDate)
	fmt.Fprintln(w, "Ask your carrier which numbers it takes. A dial rule that means 'emergency' adds one.")
	return w.Flush()
}
