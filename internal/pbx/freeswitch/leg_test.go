package freeswitch_test

import (
	"regexp"
	"strings"
	"testing"
)

func TestLegs(t *testing.T) {
	responder := berlin(t, `
		UPDATE trunks SET tech_prefix = '99#', max_channels = 2 WHERE name = 'ber-cheap';
		UPDATE trunks SET dial_string = '{a=b}freetdm/1/a/{number}', tech_prefix = '#' WHERE name = 'ber-x25';
		UPDATE trunks SET dial_string = '{a=${b},c=d}sofia/${e}/{number}' WHERE name = 'ber-x25old';`)
	const outsider = "sip_full_from: <sip:+494066969123@carrier>"
	for name, tt := range map[string]struct {
		input, step string
		want        []string
	}{
		"a phone": {question("201", "203"), "1",
			[]string{"_name=Desk%20201,", "_number=201,", "sip_invite_to_uri=sip:203@", "]user/202", "!Hops", "!hide"}},
		"a carrier's prefix and limit": {question("201", "004066969123"), "1",
			[]string{"_number=03023125201,", "limit hash pinx carrier-b 2 ", "sofia/gateway/carrier-b/99%2304066969123"}},
		"the next carrier starts afresh": {question("201", "004066969123"), "2",
			[]string{"_number=+493023125201,", "sofia/gateway/carrier-a/+494066969123", "!limit", "!99%23"}},
		"restricted and untrusted": {question("201", "*31#004066969123"), "1",
			[]string{"_name=Anonymous,", "_number=anonymous,", "sip_cid_type=none", "!201", "!Desk"}},
		"restricted and trusted": {question("201", "*31#004066969123"), "2",
			[]string{"_number=+493023125201,", "+hide_name+hide_number", "from_uri=sip:anonymous@anonymous.invalid"}},
		"restricted to an override": {question("201", "*31#200"), "1", []string{"_number=201,", "!anonymous"}},
		"restricted before a forward": {question("201", "202", "pinx_by: reception", "pinx_presentation: restricted"), "1",
			[]string{"_number=anonymous,", "!201"}},
		"restricted on a line that is not SIP": {
			question("carrier-a", "201", "Caller-Caller-ID-Number: +494066969123", "Caller-Privacy-Hide-Number: true"), "1",
			[]string{"_number=anonymous,", "!66969123"}},
		"a carrier's Privacy: off": {question("carrier-a", "201", outsider, "sip_Privacy: off"), "1", []string{"!66969123"}},
		"a name with punctuation": {question("carrier-a", "201", `sip_full_from: "O'Neil, Pat" <sip:+494066969123@carrier>`), "1",
			[]string{"_name=O%27Neil%2C%20Pat,", "_number=004066969123,"}},
		"a name that ends its own quotes": {question("carrier-a", "201", `sip_full_from: "x" tel:+12025550123 \" <sip:+494066969123@carrier>`), "1",
			[]string{"_number=004066969123,"}},
		"a name that holds a URI": {question("carrier-a", "201", `sip_full_from: "x" <tel:+12025550123>" <sip:+494066969123@carrier>`), "1",
			[]string{"_number=anonymous,"}},
		"text for a number": {question("carrier-a", "201", "sip_full_from: <sip:Warehouse@carrier>"), "1",
			[]string{"_name=_undef_,", "_number=unavailable,"}},
		"an explicit tie": {question("london", "4891201;isub=12", "sip_full_from: <sip:420201@london>", "sip_h_X-Pinx-Hops: 3"), "1",
			[]string{"_number=20201;phone-context=level1.pinx.invalid,", "sip_h_X-Pinx-Hops=4",
				"tel_params=isub=12;phone-context=level1.pinx.invalid]sofia/gateway/munich/891201"}},
		"a subaddress behind the host":    {question("201", "202", "sip_req_params: isub=12"), "1", []string{"sip:202;isub=12@"}},
		"variables in a dial string":      {question("201", "*726245300099999"), "2", []string{"[a=${b},c=d]sofia/${e}/"}},
		"the administrator's dial string": {question("201", "*726245300099999"), "1", []string{"[a=b]freetdm/1/a/#26245300099999"}},
	} {
		t.Run(name, func(t *testing.T) { holds(t, decide(t, responder, tt.input)["pinx_dial_"+tt.step], tt.want...) })
	}
}

// oneLeg matches a dial string that calls the phone 201 and sets only the router's own variables,
// to values in which FreeSWITCH finds no syntax.
var oneLeg = regexp.MustCompile(`^\{[a-z_=0-9,]+\}\[origination_caller_id_name=[\w%+*.-]+,origination_caller_id_number=[\w%+*.;=-]+` +
	`(,(sip_cid_type|origination_privacy|sip_h_Privacy|sip_from_display)=[\w+]+|,sip_invite_from_uri=sip:[\w%.;=-]+@\w+\.invalid)+` +
	`,pinx_endpoint=201,pinx_by=201\]\[sip_invite_to_uri=sip:201[\w%.;=-]*@\$\{domain\}\]user/201$`)

// headerSyntax matches what would end a name's quotes or its header, once FreeSWITCH has decoded it.
var headerSyntax = regexp.MustCompile(`_name=[^,]*%([01].|22|5C)`)

func FuzzCallersText(f *testing.F) {
	for _, text := range []string{
		"", `" = "" | "x`, `'x`, `x\`, ",user/205", "~pinx_action=x", "]user/205,[a=1", "}{a=1", "|user/205", ":_:user/205", "@host",
		"${status()}", "%24%7Bx%7D", "%2524%257Bx%257D", "\r\nX-Injected: 1", "%0D%0A", "\n\nsendmsg\n\n", "\xff", strings.Repeat("ë", 500),
	} {
		f.Add(text)
	}
	responder := berlin(f, "")
	f.Fuzz(func(t *testing.T, text string) {
		text = text[:min(len(text), 4096)]
		for _, header := range []string{
			`sip_full_from: "` + text + `" <sip:+494066969123@carrier>`,
			"sip_full_from: <sip:+494066969123" + text + "@carrier>",
			"sip_full_from: <sip:+494066969123;isub=" + text + "@carrier>",
			"sip_P-Asserted-Identity: " + text,
			"sip_req_params: isub=" + text,
		} {
			got := decide(t, responder, question("carrier-a", "+493023125201", "sip_full_from: <sip:1@carrier>", header))
			if dial := got["pinx_dial_1"]; got["pinx_action"] == "dial" && (!oneLeg.MatchString(dial) || headerSyntax.MatchString(dial)) {
				t.Errorf("%q gives the dial string %s", header, dial)
			}
		}
		for name, value := range decide(t, responder, question("201", "*98"+text)) {
			if !strings.HasPrefix(name, "pinx_") && !strings.HasPrefix(name, "effective_caller_id_") || strings.ContainsAny(value, `$'"\{[|,`) {
				t.Errorf("the digits %q set %s to %q", text, name, value)
			}
		}
	})
}
