// Package newsite makes the plan of one site, in any country, from a few facts about it.
package newsite

import (
	"context"
	_ "embed" // for the template
	"errors"
	"fmt"
	"strings"
	"text/template"
	"time"

	"pinx/internal/check"
	"pinx/number"
	"pinx/plan"
	"pinx/store"
)

// NoPrefix is the OutsidePrefix of a site whose staff dial public numbers as they are.
const NoPrefix = "none"

// Site is what an administrator says of a site. Only Country, Exchange and Trunk are needed.
type Site struct {
	Country, AreaCode string
	Exchange, Trunk   string
	TimeZone          string
	OutsidePrefix     string
	// MainNumber is the public number that the emergency service knows the site by. No plan makes one
	// up, so a site without it gets no phones.
	MainNumber string
	// Extensions holds numbers and ranges such as 200-209. The first takes the main number's calls.
	Extensions []string
	// DDI is a public number with an X for each of the last digits that it shares with an extension.
	DDI string
	// Emergency adds to the country's emergency numbers.
	Emergency []string
	// Class is that of every phone: internal, national or international, which is the default.
	Class string
}

// Draft is the plan of a site.
type Draft struct {
	SQL   string   // fills an empty plan
	Notes []string // what its administrator must know
}

// facts are a Site with every choice made, and its numbers in the form that the plan holds.
type facts struct {
	Site
	bare            *plan.Plan // of the exchange alone
	locale          *plan.Locale
	localPattern    string
	extensionDigits int
	Range           plan.DDIRange // zero without direct dial-in
	notes           []string
}

//go:embed site.sql.tmpl
var siteSQL string

// Plan returns a site's plan, in which check finds no error.
func (s Site) Plan(ctx context.Context) (Draft, error) {
	s.Country = strings.ToUpper(s.Country)
	f := &facts{Site: s}
	for _, step := range []func() error{
		func() error { return f.findLocale(ctx) }, f.chooseCodes, f.readMainNumber, f.checkAreaCode, f.findTimeZone,
		f.readExtensions, f.readDDI, f.chooseClass, f.describeCallHandling,
	} {
		if err := step(); err != nil {
			return Draft{}, err
		}
	}
	var text strings.Builder
	if err := template.Must(template.New("").Funcs(template.FuncMap{"q": literal}).Parse(siteSQL)).Execute(&text, f); err != nil {
		return Draft{}, err
	}
	p, err := store.Compile(ctx, text.String())
	if err != nil {
		return Draft{}, err
	}
	report, err := check.Plan(ctx, p, time.Now())
	if err != nil {
		return Draft{}, err
	}
	if report.Errors > 0 {
		return Draft{}, fmt.Errorf("such a plan would have errors:\n%s", report)
	}
	for _, finding := range report.Findings {
		f.notes = append(f.notes, strings.TrimSuffix(finding.Problem, "."))
	}
	return Draft{text.String(), f.notes}, nil
}

// literal writes text as an SQL value, and none as NULL.
func literal(text string) string {
	if text == "" {
		return "NULL"
	}
	return string(store.Quote(text))
}

// findLocale asks a plan of the bare exchange how its country is dialled.
func (f *facts) findLocale(ctx context.Context) error {
	switch {
	case len(f.Country) != 2 || strings.Trim(f.Country, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "":
		return fmt.Errorf("--country %.40q is not an ISO 3166 code of two letters, such as DE or GB", f.Country)
	case !number.IsDigits(f.AreaCode) || len(f.AreaCode) > 6:
		return fmt.Errorf("--area-code %.40q is not up to 6 digits", f.AreaCode)
	case f.Exchange == "" || f.Trunk == "":
		return errors.New("--exchange and --trunk cannot be empty")
	}
	p, err := store.Compile(ctx, fmt.Sprintf(`INSERT INTO exchanges (name, country, area_code, time_zone) VALUES (%s, %s, %s, %s)`,
		literal(f.Exchange), literal(f.Country), literal(f.AreaCode), literal(f.TimeZone)))
	if faults := (plan.Faults{}); errors.As(err, &faults) {
		return fmt.Errorf("%s: %s", faults[0].Problem, faults[0].Mend)
	}
	if err != nil {
		return err
	}
	x := p.Exchanges[0]
	if f.bare, f.locale = p, &x.Locale; len(x.EmergencyNumbers())+len(f.Emergency) == 0 {
		f.Emergency = []string{"112", "911"}
		f.notes = append(f.notes, "no emergency number is known for "+f.Country+", so 112 and 911 were assumed: ask the carrier, and give the right ones with --emergency")
	}
	return nil
}

// chooseClass says so if nobody chose to let every phone call abroad.
func (f *facts) chooseClass() error {
	switch f.Class {
	case "internal", "national", "international":
		return nil
	case "":
	default:
		return fmt.Errorf("--class %.40q is not internal, national or international", f.Class)
	}
	if f.Class = "international"; len(f.Extensions) > 0 {
		f.notes = append(f.notes, "every phone may call abroad, and so could anybody who steals a phone's password. "+
			"To allow only calls within "+f.Country+", give --class national, or set accesses.class to 'national'")
	}
	return nil
}

// describeCallHandling tells of what the template gives every site that has phones.
func (f *facts) describeCallHandling() error {
	if len(f.Extensions) > 0 {
		f.notes = append(f.notes,
			"unanswered calls go to voicemail, which needs pinx-services on the PBX. A phone dials *98 for its messages, "+
				"*72 and a number to forward, *73 to cancel that, and *76 for do-not-disturb",
			"*280 turns the night switch. Outside callers to "+f.Extensions[0]+" hear that you are closed while it is on, "+
				"and when nobody answers outside Monday to Friday, 09:00 to 17:00")
	}
	return nil
}
