package routing_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/nyaruka/phonenumbers"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

func TestNoNumberHidesBehindAnother(t *testing.T) {
	abroad(t, destination, map[string]calls{
		"IT - 0":   {"201 00039005351234567": "reject 28", "201 +391055892424": "reject 28", "201 00212345678": "+390212345678"},
		"DE 30 0":  {"201 001019006834002": "reject 28", "201 +4911833": "reject 28", "201 +4915999123456": "+4915999123456"},
		"US 212 9": {"201 +19115550100": "reject 28", "201 +10115351234": "reject 28", "201 +12995550100": "+12995550100"},
		"GB 20 9":  {"201 907700900123": "+447700900123", "201 901632960123": "+441632960123"},
	})
}

func TestNoNumberHidesBehindAnEscape(t *testing.T) {
	p := example(t, `
		UPDATE exchanges SET e164_escape = 1;
		UPDATE trunks SET enabled = 0 WHERE name = 'ber-x25';
		UPDATE trunks SET escape_digit = '6' WHERE name = 'ber-x25old';
		INSERT INTO routes (trunk, plan) VALUES ('muc-ber', 'f69'), ('muc-main', 'f69'), ('lon-ber', 'x121');
		UPDATE trunks SET format = 'international' WHERE name = 'muc-ber';`)
	expect(t, p, destination, calls{
		"berlin/201 +09499001234567":  "reject 21",
		"berlin/201 +00499001234567":  "reject 21",
		"berlin/201 +09496990009123":  "+496990009123",
		"berlin/201 *76499001234567":  "reject 28",
		"munich/201 f69:499001234567": "reject 28", // both trunks would read its digits as a telephone number
		"london/201 x121:430201":      "reject 28",
	})
}

func TestShortCodesInAClass(t *testing.T) {
	abroad(t, destination, map[string]calls{
		"GB 20 9": {"201 9118118": "reject 21", "203 9118118": "e164:118118", "201 9101": "e164:101", "201 9118": "incomplete"},
		"FR - 0":  {"201 0118712": "reject 21", "201 03949": "reject 21", "201 03010": "e164:3010"},
		"DE 30 0": {"201 011833": "reject 21", "201 0115": "e164:115"},
		"AT 1 0":  {"201 0118811": "reject 21"},
		"IT - 0":  {"201 01254": "reject 21", "201 0118": "emergency 118"},
	})
	p := site(t, "GB", "20", "9", `INSERT INTO class_rules (class, kind, prefix, allow) VALUES
		('national', 'short', '118500', 1), ('national', 'short', '123', 0), ('none', 'short', '101', 1);`)
	expect(t, p, destination, calls{
		"GB/201 9118500": "e164:118500", "GB/201 9118118": "reject 21", "GB/201 9123": "reject 21",
		"GB/202 9101": "e164:101", "GB/202 9105": "reject 21", "GB/202 +12025550123": "reject 21",
	})
}

func TestTollFreeNumbersAreAtHomeInEveryCountryOfTheirCode(t *testing.T) {
	abroad(t, destination, map[string]calls{
		"CA 416 9": {"201 918005550100": "+18005550100", "201 912025550100": "reject 21"},
		"KZ - 9":   {"201 988001234567": "+78001234567"},
		"JE - 9":   {"201 908081570123": "+448081570123"},
	})
	p := site(t, "US", "", "9", `INSERT INTO class_rules (class, country, allow) VALUES ('national', 'JM', 0);`)
	expect(t, p, destination, calls{"US/201 918005550100": "+18005550100"})
}

func TestAnUnassignedExtensionFromATieIsNoShortCode(t *testing.T) {
	const ties = `
		INSERT INTO exchanges (name, country, dial_plan) VALUES ('branch', 'FR', 'site');
		INSERT INTO numbers (number, exchange, service) VALUES ('3201', 'FR', 'desk');
		INSERT INTO accesses (name, exchange) VALUES ('phone', 'branch');
		INSERT INTO trunks (name, exchange, kind, peer) VALUES ('in', 'FR', 'tie', 'branch'), ('out', 'branch', 'tie', 'FR'), ('old', 'FR', 'tie', NULL);
		INSERT INTO routes (trunk, plan) VALUES ('out', 'short');`
	expect(t, site(t, "FR", "", "0", ties), destination, calls{
		"FR/in 3209": "reject 1", "FR/old 3209": "reject 1", "FR/old 611": "reject 1", "branch/phone 03201": "reject 28",
		"FR/in 611": "e164:611", "FR/old 1023": "e164:1023", "FR/in 3114": "e164:3114",
	})
}

// everyCountry has an exchange in each country, on which * leads outside. Its trunks are named after their formats.
func everyCountry(t *testing.T, withAreas bool) *plan.Plan {
	t.Helper()
	var places []string
	for country := range phonenumbers.GetSupportedRegions() {
		area := ""
		if example := phonenumbers.GetExampleNumber(country); withAreas {
			area = phonenumbers.GetNationalSignificantNumber(example)[:phonenumbers.GetLengthOfGeographicalAreaCode(example)]
		}
		places = append(places, fmt.Sprintf("('%s', '%[1]s', nullif('%s', ''), 'all')", country, area))
	}
	return compile(t, `
		INSERT INTO dial_plans VALUES ('all');
		INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES ('all', '*', 'X.', 'public');
		INSERT INTO exchanges (name, country, area_code, dial_plan) VALUES `+strings.Join(places, ", ")+`;
		INSERT INTO classes (name) VALUES ('none');
		INSERT INTO accesses (name, exchange, endpoint) SELECT name, name, 'phone' FROM exchanges;
		INSERT INTO accesses (name, exchange, endpoint, class) SELECT name || '-barred', name, 'barred', 'none' FROM exchanges;
		WITH formats(format, rank) AS (VALUES ('national', 'a'), ('significant', 'b'), ('international', 'c'), ('e164', 'd'), ('explicit', 'e'), ('nsap', 'f'))
		INSERT INTO trunks (name, exchange, endpoint, format) SELECT name || rank, name, format, format FROM exchanges, formats;
		WITH plans(plan) AS (VALUES ('e164'), ('short'), ('emergency'), ('x121'))
		INSERT INTO routes (trunk, plan) SELECT name, plan FROM trunks, plans;`)
}

// A class judges the decision's Destination, so every leg must be that number to its carrier. The
// carrier is played twice over: by libphonenumber's parser, and by pinx's own reading of a public line.
func TestEveryLegIsTheNumberThatWasJudged(t *testing.T) {
	r, judged := rand.New(rand.NewPCG(14, 164)), 0
	for _, withAreas := range []bool{false, true} {
		p := everyCountry(t, withAreas)
		for _, x := range p.Exchanges {
			for range 150 {
				digits := disguised(r, &x.Locale)
				d := routing.Route(p, routing.Call{Exchange: x.Name, From: "phone", Dialled: number.Text(digits)})
				if d.Action != routing.Dial || d.Destination.Kind() != number.International {
					continue
				}
				judged++
				for _, leg := range d.Legs {
					if other := misread(&x.Locale, leg, d.Destination); other != "" {
						t.Errorf("%s: %s is judged as %s, but on a trunk in %s form %s is %s", x.Name, digits, d.Destination, leg.Via, leg.Called, other)
					}
				}
			}
		}
	}
	if judged < 15_000 {
		t.Errorf("only %d calls left", judged)
	}
}

// disguised returns a number, real or random, behind a few prefixes and codes of its country.
func disguised(r *rand.Rand, l *plan.Locale) string {
	random := func(n int) string { return fmt.Sprintf("%015d", r.Int64N(1e15))[:n] }
	exit, _ := l.Write("")
	national := phonenumbers.GetNddPrefixForRegion(l.Country, true)
	kind := pick(r, phonenumbers.FIXED_LINE, phonenumbers.MOBILE, phonenumbers.PREMIUM_RATE, phonenumbers.TOLL_FREE)
	digits := pick(r, random(4+r.IntN(8)), exit+pick(r, "6834002", "5351234567", "2902"+random(4)))
	if example := phonenumbers.GetExampleNumberForType(l.Country, kind); example != nil && r.IntN(2) == 0 {
		digits = phonenumbers.GetNationalSignificantNumber(example)
	}
	digits = pick(r, "", "", "", national, "0", "10"+random(2), "1"+random(2), random(2)) + digits
	return pick(r, "+"+l.CallingCode(), "*"+exit+l.CallingCode(), "*"+national, "*", "national:") + digits
}

// misread returns the other number that a carrier takes a leg for, or "". One that it takes for no
// number at all costs nothing.
func misread(l *plan.Locale, leg routing.Leg, want number.Number) string {
	n, _ := leg.Called.Number.FromNSAP()
	digits := n.Digits()
	if n.Kind() == number.International || leg.Line.Format == plan.FormatInternational {
		if digits == want.Digits() {
			return ""
		}
		return "+" + digits
	}
	significant := leg.Line.Format == plan.FormatSignificant
	if parsed, err := phonenumbers.Parse(want.String(), ""); significant && err == nil && phonenumbers.IsValidNumber(parsed) && l.CallingCode()+digits == want.Digits() {
		return "" // a carrier that takes significant numbers knows its own
	}
	own := l.Dial(digits)
	if significant {
		own = l.Prefixed(digits)
	}
	if own.Verdict <= plan.ShortCode && own.Head+own.Tail != want.Digits() {
		return own.Head + own.Tail
	}
	parsed, err := phonenumbers.ParseAndKeepRawInput(digits, l.Country)
	if err != nil || parsed.GetCountryCodeSource() == phonenumbers.PhoneNumber_FROM_NUMBER_WITHOUT_PLUS_SIGN { // no line reads a bare calling code
		return ""
	}
	abroad := parsed.GetCountryCodeSource() == phonenumbers.PhoneNumber_FROM_NUMBER_WITH_IDD
	if got := phonenumbers.Format(parsed, phonenumbers.E164); got != want.String() && (abroad || phonenumbers.IsValidNumber(parsed)) {
		return got
	}
	return ""
}

func TestLocalDiallingInEveryCountry(t *testing.T) {
	p, tried := everyCountry(t, true), 0
	for _, x := range p.Exchanges {
		want := phonenumbers.Format(phonenumbers.GetExampleNumber(x.Name), phonenumbers.E164)
		subscriber := want[1+len(x.Locale.CallingCode()+x.Locale.AreaCode):]
		// Nobody dials locally in Italy or Benin, and no real subscriber number starts as a prefix does.
		if x.Locale.AreaCode == "" || x.Locale.AreaCode[0] == '0' || subscriber[0] <= '1' && x.Locale.Prefixed(subscriber).Verdict != plan.Malformed {
			continue
		}
		tried++
		expect(t, p, destination, calls{x.Name + "/phone *" + subscriber: want})
	}
	if tried < 100 {
		t.Errorf("only %d countries have an area code", tried)
	}
}
