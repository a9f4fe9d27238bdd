package asterisk_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"pinx/internal/pbx/asterisk"
	"pinx/internal/pbx/asterisk/agi/agitest"
	"pinx/plan"
)

const calledParty = "PJSIP_HEADER(add,P-Called-Party-ID)"

func TestEachLegHasItsOwnNumbers(t *testing.T) {
	responder := berlin(t, `UPDATE trunks SET tech_prefix = '99#', max_channels = 30 WHERE name = 'ber-cheap';
		INSERT INTO failover_causes VALUES ('ber-cheap', 21), ('ber-cheap', 34)`)
	c := ask(t, responder, dials("PJSIP/201", "004066969123"))
	has(t, c, channel{
		"PINX_DIAL_1": "PJSIP/99#04066969123@carrier-b,^20,iIb(pinx-leg^limited^1(1))U(pinx-marked)", "PINX_ON_1": "sip|sip100|0|21|34|44",
		"PINX_DIAL_2": "PJSIP/+494066969123@carrier-a,,iIb(pinx-leg^s^1(2))U(pinx-marked)", "PINX_ON_2": "",
	})
	has(t, callee(c, "1"), channel{"CONNECTEDLINE(num,i)": "03023125201", "GROUP(pinx)": "carrier-b"})
	has(t, callee(c, "2"), channel{"CONNECTEDLINE(num,i)": "+493023125201", "GROUP(pinx)": ""})
}

func TestRestrictedCaller(t *testing.T) {
	c := ask(t, berlin(t, ""), dials("PJSIP/201", "004066969123", header("Privacy"), "id", "REDIRECTING(count)", "1"))
	has(t, c, channel{"CALLERID(num-valid)": "0", "CALLERID(name-valid)": "0", "PINX_PRESENTATION": "restricted"})
	if untrusted := c["PINX_LEG_1"]; strings.Contains(untrusted, "201") {
		t.Errorf("the untrusted leg is told %s", untrusted)
	}
	has(t, callee(c, "1"), channel{"CONNECTEDLINE(num-valid,i)": "0", "PJSIP_HEADER(add,Privacy)": "id", "REDIRECTING(count,i)": "0"})
	has(t, callee(c, "2"), channel{"CONNECTEDLINE(num,i)": "+493023125201", "CONNECTEDLINE(pres,i)": "35", "PJSIP_HEADER(add,Privacy)": ""})
}

func TestEmergencyCallWaitsForNothing(t *testing.T) {
	responder := berlin(t, "INSERT INTO routes (trunk, plan, priority) VALUES ('ber-cheap', 'emergency', 2)")
	c := ask(t, responder, dials("PJSIP/204", "112"))
	has(t, c, channel{"PINX_DIAL_1": "PJSIP/112@carrier-a,^8,iIb(pinx-leg^s^1(1))", "PINX_ON_1": ".*", "PINX_PRESENTATION": ""})
	has(t, callee(c, "1"), channel{"CONNECTEDLINE(num,i)": "+493023125200", "CHANNEL(hangup_handler_push)": ""})
}

func TestExplicitTie(t *testing.T) {
	c := ask(t, berlin(t, ""), dials("PJSIP/london", "4891201", header("X-Pinx-Hops"), "2",
		"CHANNEL(pjsip,request_uri)", "sip:4891201@pbx;isub=12", header("From"), "<sip:420201@london>"))
	if dial, want := c["PINX_DIAL_1"], "PJSIP/891201;isub=12;phone-context=level1.pinx.invalid@munich,"; !strings.HasPrefix(dial, want) {
		t.Errorf("dials %s, want %s", dial, want)
	}
	has(t, callee(c, "1"), channel{"CONNECTEDLINE(num,i)": "20201;phone-context=level1.pinx.invalid", "PJSIP_HEADER(add,X-Pinx-Hops)": "3"})
}

// largestGroup makes 301 a group of long-named phones, of which the first has override.
func largestGroup(hunt plan.Hunt) string {
	return fmt.Sprintf(`INSERT INTO numbers (number, exchange, hunt) VALUES ('430301', 'berlin', '%s');
		WITH RECURSIVE seat (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM seat WHERE n < %d)
		INSERT INTO accesses (name, exchange, override) SELECT printf('seat-%%03d-in-the-call-centre', n), 'berlin', n = 1 FROM seat;
		INSERT INTO assignments (number, access) SELECT '430301', name FROM accesses WHERE name GLOB 'seat-*'`, hunt, plan.MaxGroup)
}

func seat(n int) string { return fmt.Sprintf("seat-%03d-in-the-call-centre", n) }

// The stand-in for Asterisk fails a line that is too long for version 16.
func TestLargestParallelGroup(t *testing.T) {
	c := ask(t, berlin(t, largestGroup(plan.Parallel)), dials("PJSIP/201", "*31#301"))
	has(t, c, channel{"PINX_NEXT": "pinx-do,430301,crowd"})
	joined := regexp.MustCompile(`\$\{\w+\}`).ReplaceAllStringFunc(c["PINX_DIAL_1"], func(part string) string { return c[part[2:len(part)-1]] })
	targets, _, _ := strings.Cut(joined, ",")
	var want []string
	for n := 1; n <= plan.MaxGroup; n++ {
		want = append(want, "PJSIP/"+seat(n))
		told := callee(c, c["PINX_LEG_OF_"+seat(n)])
		if sees := told["CONNECTEDLINE(num,i)"] == "201"; len(told) == 0 || sees != (n == 1) {
			t.Errorf("seat %d is told %q", n, told)
		}
	}
	if targets != strings.Join(want, "&") {
		t.Errorf("dials %s", targets)
	}
}

func TestLargestSerialGroup(t *testing.T) {
	responder := berlin(t, largestGroup(plan.Serial))
	c := ask(t, responder, dials("PJSIP/201", "301"))
	for n := 1; n <= plan.MaxGroup; n++ {
		dial, on := c[fmt.Sprint("PINX_DIAL_", n)], c[fmt.Sprint("PINX_ON_", n)]
		if !strings.HasPrefix(dial, "PJSIP/"+seat(n)+",20,") || (on == ".*") != (n < plan.MaxGroup) {
			t.Errorf("try %d dials %q, and goes on after %q", n, dial, on)
		}
	}
	if err := asterisk.Serve(agitest.Start(dials("PJSIP/201", "301", "PINX_QUESTION", "pinx-decide")), responder); err != nil {
		t.Errorf("pinx-decide: %v", err)
	}
}

func TestLongNameIsCutBetweenLetters(t *testing.T) {
	from := `"x` + strings.Repeat("ü", 2000) + `" <sip:+494066969123@carrier>`
	c := ask(t, berlin(t, ""), dials("PJSIP/carrier-a", "+493023125201", header("From"), from))
	if name := callee(c, "1")["CONNECTEDLINE(name,i)"]; !regexp.MustCompile(`^xü{10,39}$`).MatchString(name) {
		t.Errorf("the name is %q", name)
	}
}
