package fallback

import (
	"fmt"
	"io"
	"strings"
	"text/template"

	"pinx/internal/pbx"
	"pinx/plan"
)

// WriteHints writes an exchange's lamps as Asterisk's pinx-hints.conf. Like the fallback, they need no router.
func WriteHints(w io.Writer, p *plan.Plan, x *plan.Exchange) error {
	return render(w, "hints", template.FuncMap{"devices": devices}, struct {
		Source
		Lamps []pbx.Lamp
	}{Source{x.Name, p.Revision}, pbx.Lamps(p, x)})
}

// longestTargets keeps a line within the 8 kB that Asterisk reads.
const longestTargets = 7900

// devices returns what a hint watches. A group too large for one line is watched as far as it fits.
func devices(lamp pbx.Lamp) string {
	var all []string
	for _, f := range lamp.Facts {
		all = append(all, fmt.Sprintf("Custom:pinx-%s-%s", f.Kind, f.Name))
	}
	for _, endpoint := range lamp.Endpoints {
		if !strings.Contains(endpoint, "/") { // as DAHDI/4 does, which names its technology
			endpoint = "PJSIP/" + endpoint
		}
		all = append(all, endpoint)
	}
	text := strings.Join(all, "&")
	if len(text) > longestTargets {
		text = text[:strings.LastIndexByte(text[:longestTargets], '&')]
	}
	return text
}
